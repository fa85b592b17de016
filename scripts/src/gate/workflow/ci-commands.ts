// Picks the checks and builds out of CI jobs. A command is run only if it is recognised as one, and
// nothing that it leads to installs, publishes or reaches for another machine.

import { existsSync, realpathSync } from "node:fs";
import { devNull } from "node:os";
import { join, resolve } from "node:path";
import { findRepoRoot } from "../../store/layout.ts";
import { clip, oneLine } from "../../text/phrases.ts";
import { relativePosix } from "../../text/slashes.ts";
import { fanOutOf } from "../command/fan-out.ts";
import {
  fixesFiles,
  type Purpose,
  purposeOfCall,
  purposeOfName,
  scriptFileOf,
  scriptTexts,
} from "../command/purpose.ts";
import { type Reach, reachOf } from "../command/reach.ts";
import { endOf, type ShellStep, stepsOf } from "../command/steps.ts";
import type { Unchecked } from "../types.ts";
import { type CiJob, type CiStep, readCiJobs } from "./read-workflows.ts";

const REACHES_OUT =
  /\b(sudo|ssh|scp|rsync|curl|wget|docker(-compose)?|podman|kubectl|helm|terraform|aws|gcloud|az|gh|gh-pages|vercel|netlify|wrangler|firebase|twine|codecov|coveralls|semantic-release|pnpx|uvx|pipx|apt(-get)?|brew)(?![\w./-])|(?<![\w./-])(publish|deploy|release|upload|dlx|install|migrate)(?![\w./-])|\bgit (push|commit|tag|reset|clean|checkout|stash|config)\b|\bnpm (i|ci)\b|\bnpx (-[py]\b|--(yes|package)|\S+@\d|\S+@latest)/;
/** On a tree that equals its base, these check nothing. */
const BY_HISTORY = /\bnx affected\b| --(affected|changed|onlyChanged|changedSince|since)\b/;
const OTHER_SYSTEM = /\bcargo (\+|.* --target[= ])|\bGO(OS|ARCH)=/;
const NEEDS_BROWSER = /\b(playwright test|cypress|wdio|nightwatch|testcafe)\b/;
const NOT_FOR_A_GATE =
  /\b(watch|dev|serve|start|fix|write|update|bench\w*|perf|mutation|stryker|fuzz|docs?|storybook|image)\b/;
/** Steps that only prepare a job or report on it. Any other that is not understood may be a check. */
const SET_UP =
  /^(echo|printf|cat|ls|pwd|env|export|set|mkdir|cp|mv|chmod|true|sudo|apt(-get)?|brew|corepack|nvm|rustup|pip3?|git|codecov|coveralls|(npm|pnpm|yarn|bun|uv|poetry|pipenv|bundle|go) (i|ci|install|sync|config|mod|get|env|version)|yarn( --\S+)*$)(?![\w-])| (--version|-v)$/;
const SET_UP_ACTION =
  /checkout|setup|install|cache|toolchain|artifact|codecov|coveralls|harden|wavegate/i;
const LIKE_A_CHECK = /(?<![a-z])(tests?|\w*lint|check|clippy|[tn]ox|pre-commit|ci)(?![a-z])/;
/** Options that only write a report for CI, which would be left in the working tree. */
const REPORT_OPTION =
  / (-coverprofile|--junit-?xml|--outputFile\S*?|--output-file|--cov-report)[= ]\S+/g;

export interface CiCommand {
  command: string;
  /** Relative to the project root. */
  cwd: string;
  purpose: Purpose;
  /** The script or target that it calls, else its tool. */
  label: string;
  reach: Reach;
  env: Record<string, string>;
  file: string;
  /** Why the gate does not run it. */
  obstacle: string | undefined;
}

export interface CiEvidence {
  /** Each job's checks and builds, in its order. */
  jobs: CiCommand[][];
  /** Steps that look like checks, but that the gate cannot follow. */
  unread: Unchecked[];
  /** Every step was understood, so a check that is not among them is one that CI does not make. */
  isComplete: boolean;
}

function purposeOf(step: ShellStep, { scripts, calls }: Reach): [Purpose | undefined, string] {
  const [call] = calls;
  const script = fanOutOf(step)?.scripts[0] ?? scripts[0]?.name;
  if (script !== undefined) {
    // A name such as `check` or `ci` says less than the tools that it runs.
    const purposes = calls.map(purposeOfCall);
    const isVague = /^(check|verify|validate|ci)\b/.test(script) && !purposes.includes("test");
    const byTools = purposes.length > 0 && purposes.every(Boolean) ? purposes[0] : undefined;
    const byName =
      script === "all" && step.program.value === "make" ? "build" : purposeOfName(script);
    return [isVague ? (byTools ?? byName) : (byName ?? byTools), script];
  }
  if (!call) return [undefined, ""];

  const file = scriptFileOf(call);
  const stem = file?.replace(/^.*\/|\.\w+$/g, "");
  const label = /^(go|cargo|ruff)$/.test(call.tool) ? `${call.tool}-${call.args[0]}` : call.tool;
  const byTool = purposeOfCall(call);
  return byTool || !stem ? [byTool, label] : [purposeOfName(stem), stem];
}

function obstacleOf(
  command: string,
  label: string,
  purpose: Purpose,
  reach: Reach,
): string | undefined {
  const files = scriptTexts(reach.calls);
  const shellFiles = files.filter((text) => !/^\s*(import|const|from) /m.test(text));
  const texts = [...reach.texts, ...shellFiles].join("\n").replace(/(^|\s)#.*/g, "");
  const names = [label, ...reach.scripts.map(({ name }) => name)].join(" ");
  const ships = /\b(publish|deploy|release|upload|push)\b/;

  if (/[$`]/.test(command)) return "it uses CI's variables";
  if (
    REACHES_OUT.test(texts) ||
    ships.test(names) ||
    files.some((text) => /\b(npm publish|git push)\b/.test(text))
  ) {
    return "it does more than check and build";
  }
  if (BY_HISTORY.test(texts)) return "CI runs it only sometimes";
  if (OTHER_SYSTEM.test(command)) return "it is for another system or toolchain";
  if (NEEDS_BROWSER.test(texts)) return "it needs a browser";
  if (NOT_FOR_A_GATE.test(label) || (purpose === "format" && reach.calls.some(fixesFiles))) {
    return "it is not a plain check";
  }

  // npx and bunx download what is not installed.
  const [, fetched] = /^(?:npx|bunx) (?!--no)(?:-\S+ )*(\S+)/.exec(command) ?? [];
  const cwd = reach.calls[0]?.cwd ?? ".";
  const isInstalled = (base: string): boolean =>
    existsSync(join(base, "node_modules", ".bin", `${fetched}`));
  return fetched && ![cwd, findRepoRoot(cwd) ?? cwd].some(isInstalled)
    ? "its tool is not installed"
    : undefined;
}

/** The step's own text, with the assignments before it. */
function textOf(run: string, step: ShellStep): string {
  const assignments = /(?:\b\w+=(?:"[^"]*"|'[^']*'|[^\s;&|]*) +)*$/.exec(
    run.slice(0, step.program.pos),
  );
  const text = (assignments?.[0] ?? "") + run.slice(step.program.pos, endOf(step));
  return text
    .replace(/\s*\\\n\s*/g, " ")
    .replace(REPORT_OPTION, "")
    .replace(/^cargo \+stable /, "cargo ")
    .replace(/^go build(?!.* -o )/, `go build -o ${devNull}`);
}

/** A step's commands. One that is neither a check, a build nor set-up is given as its text. */
function commandsOf(
  root: string,
  repo: string,
  { file }: CiJob,
  step: CiStep,
): (CiCommand | string)[] {
  if (step.run === undefined) return SET_UP_ACTION.test(step.uses ?? "") ? [] : [step.uses ?? ""];

  const run = step.run.replace(/\$\{\{.*?\}\}/g, "$CI_VALUE");
  const start = resolve(repo, step.folder);
  const steps = stepsOf(run, start, { mayRun: true });
  const isConditional = stepsOf(run, start).length === 0;
  if (steps.length === 0) return [""];

  return steps.flatMap((shellStep, at): (CiCommand | string)[] => {
    const command = textOf(run, shellStep);
    const cwd = relativePosix(root, shellStep.cwd) || ".";
    if (SET_UP.test(command.replace(/^python[\d.]* -m /, "")) && !/^(go|cargo) test/.test(command))
      return [];
    if (cwd.startsWith("..") || !existsSync(shellStep.cwd)) return [""];

    const reach = reachOf(command, shellStep.cwd);
    const [purpose, label] = purposeOf(shellStep, reach);
    // The gate has its own build folder for CMake.
    if (reach.calls.some(({ tool }) => tool === "cmake" || tool === "ctest")) return [""];
    if (!purpose) return [step.obstacle ? "" : command];

    const mayNotCount = isConditional || shellStep.after === "||" || steps[at + 1]?.after === "||";
    const obstacle =
      step.obstacle ??
      obstacleOf(command, label, purpose, reach) ??
      (mayNotCount ? "CI runs it only sometimes" : undefined);
    return [{ command, cwd, purpose, label, reach, env: step.env, file, obstacle }];
  });
}

/** What the CI files of the repository around `root` say about checking the project there. */
export function readCiEvidence(root: string): CiEvidence {
  const top = findRepoRoot(root);
  // The repository as seen from `root`, which may be a path through a link.
  const repo = top ? resolve(root, relativePosix(realpathSync.native(root), top)) : root;
  const jobs = readCiJobs(repo).map((job) => ({
    ...job,
    found: job.steps.flatMap((step) => commandsOf(root, repo, job, step)),
  }));

  const unread = jobs.flatMap(({ file, found }) =>
    found
      .filter((text) => typeof text === "string" && LIKE_A_CHECK.test(text))
      .map((text) => {
        const reason = `\`${clip(oneLine(`${text}`), 80)}\` in ${file} is not run: the gate cannot tell what it does.`;
        return { path: ".", reason };
      }),
  );
  const broken = jobs
    .filter(({ isUnreadable }) => isUnreadable)
    .map(({ file }) => ({
      path: ".",
      reason: `What ${file} runs is unknown: it is not a valid workflow.`,
    }));

  return {
    jobs: jobs.map(({ found }) => found.filter((command) => typeof command !== "string")),
    unread: [...unread, ...broken],
    isComplete:
      broken.length === 0 &&
      jobs.every(({ found }) => found.every((command) => typeof command !== "string")),
  };
}
