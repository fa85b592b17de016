// The one way to run commands on a tree other than the working tree.

import { createHash } from "node:crypto";
import { join } from "node:path";
import { EMPTY_OUTPUT } from "../../gate/check-result.ts";
import { pathForCheck } from "../../gate/command/check-path.ts";
import { reachOf } from "../../gate/command/reach.ts";
import { commandForCopy, installsPackages } from "../../gate/copy/copy-commands.ts";
import { outermostIgnored, roleOfIgnored } from "../../gate/copy/ignored-files.ts";
import { withScratchCopy } from "../../gate/copy/make-copy.ts";
import { installsIn } from "../../gate/receipts/installs.ts";
import { toolchainOf } from "../../gate/receipts/toolchain.ts";
import { readRecord, writeRecord } from "../../store/json-lines.ts";
import { type Session, sessionPath } from "../journal/session-files.ts";
import { type CommandRun, type PlannedCommand, runJudged } from "./run-judged.ts";

const VERSION = 1;

export interface CopyRequest {
  /** The id of a git tree. `overlayTree` makes one from parts of two. */
  tree: string;
  /** They run in order on one copy, so a later one may use what an earlier one built. */
  commands: readonly PlannedCommand[];
  /** Ignored files that the copy must not get. */
  without?: readonly string[];
  /**
   * A tree on which the commands are known to pass, as a rule the working tree's snapshot. A
   * command that fails is tried on a copy of that too: if it fails there, the copy is at fault.
   */
  control?: { tree: string; without?: readonly string[] };
}

export interface CopyRun extends CommandRun {
  /** `unknown` says nothing about the tree. `why` then gives the reason, as a sentence. */
  outcome: "passed" | "failed" | "unknown";
  why: string | null;
  /** The copy needed build output that was made from the working tree, not from `tree`. */
  usedBuildOutput: boolean;
}

const NOT_RUN: CopyRun = {
  outcome: "unknown",
  why: "It installs packages, which on a scratch copy would change the project's own.",
  usedBuildOutput: false,
  passed: false,
  ranNoTests: false,
  exitCode: null,
  timedOut: false,
  durationMs: 0,
  tail: "",
  log: "",
  output: EMPTY_OUTPUT,
};

async function runCached(
  session: Session,
  { tree, commands, without = [] }: CopyRequest,
  withBuildOutput: boolean,
): Promise<CommandRun[]> {
  const { root } = session;
  const inputs: unknown[] = [tree, without, withBuildOutput];
  const jobs = commands.map((planned) => {
    const cwd = join(root, planned.cwd ?? ".");
    inputs.push(
      planned,
      toolchainOf(reachOf(planned.command, cwd), cwd, pathForCheck(root, cwd)),
      installsIn(root, cwd).stamps,
    );
    const key = createHash("sha256").update(JSON.stringify(inputs)).digest("hex").slice(0, 20);
    const record = sessionPath(session, "copies", `${key}.txt`);
    return { planned, record, log: sessionPath(session, "logs", `copy-${key}.log`) };
  });

  const known = jobs.flatMap(
    ({ record }) => readRecord<{ run: CommandRun }>(record, VERSION)?.run ?? [],
  );
  if (known.length === jobs.length) return known;

  return withScratchCopy(root, tree, { without, withBuildOutput }, async ({ folder, env }) => {
    const runs: CommandRun[] = [];
    for (const { planned, record, log } of jobs) {
      const command = commandForCopy(planned.command, root, folder);
      const ran = await runJudged(folder, { ...planned, command }, log, env);
      const run = { ...ran, tail: ran.tail.replaceAll(folder, root) };
      if (run.exitCode !== null) writeRecord(record, VERSION, { run });
      runs.push(run);
    }
    return runs;
  });
}

function whyUnknown(run: CommandRun, control: CommandRun | undefined): string | null {
  if (run.passed) return null;
  if (control && !control.passed) {
    return "It fails on a scratch copy even with the code that passes in the project.";
  }
  return run.exitCode === null && !control ? "It did not end on the scratch copy." : null;
}

async function runWithControl(
  session: Session,
  request: CopyRequest,
  usedBuildOutput: boolean,
): Promise<CopyRun[]> {
  const runs = await runCached(session, request, usedBuildOutput);
  const commands = request.commands.slice(0, runs.findLastIndex(({ passed }) => !passed) + 1);
  const controls = request.control
    ? await runCached(session, { ...request.control, commands }, usedBuildOutput)
    : [];

  return runs.map((run, at) => {
    const why = whyUnknown(run, controls[at]);
    const outcome = run.passed ? "passed" : why === null ? "failed" : "unknown";
    return { ...run, outcome, why, usedBuildOutput };
  });
}

/**
 * Runs commands on a scratch copy of a tree, with the project's dependencies and ignored files, and
 * returns one result for each. Results are kept for the session, by tree, command and toolchain.
 */
export async function runOnCopy(session: Session, request: CopyRequest): Promise<CopyRun[]> {
  const { root } = session;
  const commands = request.commands.filter(({ command }) => !installsPackages(command));
  let runs = await runWithControl(session, { ...request, commands }, false);

  const isUnknown = ({ outcome, exitCode }: CopyRun): boolean =>
    outcome === "unknown" && Boolean(exitCode);
  const hasBuildOutput = async (): Promise<boolean> =>
    (await outermostIgnored(root)).some((path) => roleOfIgnored(root, path) === "build-output");
  if (runs.some(isUnknown) && (await hasBuildOutput())) {
    const again = await runWithControl(session, { ...request, commands }, true);
    runs = runs.map((run, at) => (isUnknown(run) ? (again[at] ?? run) : run));
  }

  return request.commands.map((planned) => runs[commands.indexOf(planned)] ?? NOT_RUN);
}
