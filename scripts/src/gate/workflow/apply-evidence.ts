import { join } from "node:path";
import { lineOf, type Purpose, purposeOfCall, workOf } from "../command/purpose.ts";
import { type Reach, reachOf, type ToolRun } from "../command/reach.ts";
import { overlap } from "../lies-in.ts";
import { type DetectedCheck, nameIn } from "../parts/detected-check.ts";
import type { CheckKind, Unchecked } from "../types.ts";
import type { CiCommand, CiEvidence } from "./ci-commands.ts";

const KIND_OF: Record<Purpose, CheckKind> = {
  typecheck: "typecheck",
  test: "test",
  lint: "lint",
  format: "lint",
  build: "other",
};
/** What the gate's own commands for a stack add or leave out, with no loss. */
const SAME_OR_LESS =
  / (--(workspace|all|all-targets|lib|bins|tests|examples)|-o \S+|\.\/\.\.\.|-s tests?|discover)(?= |$)/g;

interface Entry {
  check: DetectedCheck;
  reach: Reach;
  /** The commands of CI that it stands for. */
  standsFor: CiCommand[];
}

const looseWork = (call: ToolRun): string => workOf(call).replace(SAME_OR_LESS, "");

/** Whether `calls` already do the work of `wanted`. */
function isDoneBy(calls: readonly ToolRun[], wanted: readonly ToolRun[]): boolean {
  const done = calls.map(looseWork);
  // Compiling is part of the type check and the tests.
  const isCompiled = (work: string): boolean =>
    /\b(cargo|go) build( --release)?$/.test(work) &&
    done.some((own) => own.startsWith(work.replace(/ build.*/, " ")));
  return wanted.map(looseWork).every((work) => done.includes(work) || isCompiled(work));
}

/** Whether CI runs a command of the same kind for the same code, which may then be another one. */
function rivals({ check, reach }: Entry, { purpose, reach: theirs }: CiCommand): boolean {
  const languageOf = ({ tool }: ToolRun): string =>
    /^(go|cargo)$/.exec(tool)?.[0] ?? (/^(py|unittest)/.test(tool) ? "python" : "node");
  const sameTool = (one: ToolRun, other: ToolRun): boolean =>
    one.cwd === other.cwd &&
    (one.tool === other.tool || (check.kind === "test" && check.stack === languageOf(other)));
  return (
    purpose === check.kind &&
    reach.calls.some((own) => theirs.calls.some((call) => sameTool(own, call)))
  );
}

function checkFor(command: CiCommand, taken: readonly Entry[]): DetectedCheck {
  const { purpose, label, cwd, file } = command;
  const plain = label.replace(/[^\w-]+/g, "-");
  const numbered = Array.from({ length: taken.length + 1 }, (_, at) => `${plain}-${at + 2}`);
  const names = [purpose, /^(test|lint|typecheck)$/.test(plain) ? purpose : plain, ...numbered];
  const name = names
    .map((own) => nameIn(cwd, own))
    .find((own) => !taken.some(({ check }) => check.name === own));

  return {
    ...{ name: name ?? plain, kind: KIND_OF[purpose], command: command.command, cwd, needs: [] },
    ...{ source: "ci", why: `${file} runs it.`, stack: "", isGuess: false },
  };
}

/** Gives each check the builds that come before it in CI, and CI's variables. */
function takeOrder(entries: readonly Entry[], jobs: CiEvidence["jobs"]): void {
  const entryOf = (command: CiCommand): Entry | undefined =>
    entries.find(({ check, standsFor }) => check.kind === "other" && standsFor.includes(command));
  const needsOf = (name: string): string[] =>
    entries
      .find(({ check }) => check.name === name)
      ?.check.needs.flatMap((need) => [need, ...needsOf(need)]) ?? [];

  for (const job of jobs) {
    const builds: Entry[] = [];
    for (const command of job) {
      for (const { check } of entries.filter(({ standsFor }) => standsFor.includes(command))) {
        // Two jobs may run the same builds in opposite orders.
        const before = builds
          .map((build) => build.check.name)
          .filter((name) => name !== check.name && !needsOf(name).includes(check.name));
        check.needs = [...new Set([...check.needs, ...before])];
        const env = { ...(command.obstacle ? {} : command.env), ...check.env };
        if (Object.keys(env).length > 0) check.env = env;
      }
      const build = command.purpose === "build" ? entryOf(command) : undefined;
      if (build) builds.push(build);
    }
  }
}

/** A tool that the gate only guessed must not fail a project whose CI plainly does not use it. */
function isUnusedGuess({ check, reach }: Entry, commands: readonly CiCommand[]): boolean {
  const isOptional =
    check.kind === "lint" || (check.kind === "typecheck" && /^(node|python)$/.test(check.stack));
  const near = commands.filter(({ cwd }) => overlap(cwd, check.cwd));
  const tool = (call: ToolRun): string => `${call.tool} ${purposeOfCall(call)}`;
  const used = near.flatMap((command) => command.reach.calls);
  // A build by a framework or a script of the project's own may check types too.
  const mayCheckTypes = (call: ToolRun): boolean =>
    purposeOfCall(call) === "typecheck" ||
    /^(next|ng|nest|tshy|tsup|react-scripts) ?(?!test)|build/.test(lineOf(call));

  return (
    check.isGuess &&
    isOptional &&
    near.some(({ purpose }) => purpose === "test") &&
    !used.some(
      (call) =>
        reach.calls.map(tool).includes(tool(call)) ||
        (check.kind === "typecheck" && mayCheckTypes(call)),
    )
  );
}

/**
 * What CI runs in place of a detected command that it does not run. None unless that can all be run
 * here and reaches every folder that the detected command does.
 */
function replacementsOf(entry: Entry, commands: readonly CiCommand[]): CiCommand[] {
  const { calls } = entry.reach;
  const isUsed = isDoneBy(
    commands.flatMap(({ reach }) => reach.calls),
    calls,
  );
  // A script such as `check:licences` is run as well, and never instead.
  const isPlainly = ({ label, reach, purpose }: CiCommand): boolean =>
    /test|spec|lint|type/.test(label) ||
    reach.calls.some((call) => purposeOfCall(call) === purpose);
  const others = commands.filter((command) => rivals(entry, command) && isPlainly(command));

  const reached = others.flatMap(({ reach }) => reach.calls.map(({ cwd }) => cwd));
  const isWhole = calls.every(({ cwd }) => reached.includes(cwd));
  return isUsed || !isWhole || others.some(({ obstacle }) => obstacle) ? [] : others;
}

/** Names a replaced command, unless CI only gives it other options. */
function replacementGap({ check, reach }: Entry, others: readonly CiCommand[]): Unchecked[] {
  const isAsWide = ({ reach: theirs }: CiCommand): boolean =>
    theirs.scripts[0]?.name === reach.scripts[0]?.name &&
    theirs.calls.every(({ args }) => !args.some((arg) => /^(?!-|\.\/\.{3}$).*\//.test(arg)));
  const reason = `CI runs \`${others[0]?.command}\` in place of \`${check.command}\`, and so does the gate.`;
  return others.some(isAsWide) ? [] : [{ path: check.cwd, reason }];
}

/** Finds or adds the checks that stand for a command of CI. Returns what is left unchecked. */
function takeCommand(
  command: CiCommand,
  entries: Entry[],
  detected: readonly DetectedCheck[],
): Unchecked[] {
  const { reach, obstacle, cwd, file } = command;
  // A build stays a check of its own, even if a test script builds too: others may need it first.
  const isBuild = command.purpose === "build" && !/^(cargo|go)-/.test(command.label);
  const able = entries.filter(({ check }) => !isBuild || check.kind === "other");
  const doing = able.filter((entry) =>
    reach.calls.some((call) => isDoneBy(entry.reach.calls, [call])),
  );
  const done = doing.flatMap((entry) => entry.reach.calls);

  if (doing.length > 0 && isDoneBy(done, reach.calls)) {
    for (const entry of doing) entry.standsFor.push(command);
    return [];
  }

  if (!obstacle) {
    const env = detected.find((check) => check.cwd === cwd && check.env)?.env;
    entries.push({
      check: { ...checkFor(command, entries), ...(env && { env }) },
      reach,
      standsFor: [command],
    });
    return [];
  }

  const similar = able.filter((entry) => rivals(entry, command));
  for (const entry of similar) entry.standsFor.push(command);
  const isVariant = similar.length > 0 && /variables|sometimes|system/.test(obstacle);
  const reason = `\`${command.command}\` in ${file} is not run: ${obstacle}.`;
  return isVariant || obstacle === "CI lets it fail" ? [] : [{ path: cwd, reason }];
}

/** The detected checks, corrected and completed by what the project's CI runs. */
export function applyEvidence(
  root: string,
  detected: readonly DetectedCheck[],
  { jobs, unread, isComplete }: CiEvidence,
): { checks: DetectedCheck[]; unchecked: Unchecked[] } {
  const commands = jobs.flat();
  const unchecked = [...unread];
  if (commands.length === 0) return { checks: [...detected], unchecked };

  const entries: Entry[] = [];
  for (const check of detected) {
    const entry = {
      check: { ...check },
      reach: reachOf(check.command, join(root, check.cwd)),
      standsFor: [],
    };
    // A step that could not be read may be the one that runs the detected command.
    const others = unread.length > 0 && !check.isGuess ? [] : replacementsOf(entry, commands);
    if (others.length > 0) unchecked.push(...replacementGap(entry, others));
    else entries.push(entry);
  }

  for (const command of commands) unchecked.push(...takeCommand(command, entries, detected));
  takeOrder(entries, jobs);

  for (const entry of entries) {
    const { check, standsFor } = entry;
    if (check.source !== "ci" && standsFor[0]) check.why += ` ${standsFor[0].file} runs it too.`;
    if (isComplete && isUnusedGuess(entry, commands)) {
      check.isAdvisory = true;
      check.why += " CI does not run it, so it does not block.";
    }
  }
  return { checks: entries.map(({ check }) => check), unchecked };
}
