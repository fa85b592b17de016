// Judges changed tests by running the old ones on the new source.

import type { Inspection } from "../../engine/events.ts";
import { tasksOfWave } from "../../engine/select.ts";
import type { SessionState } from "../../engine/state.ts";
import type { PlannedCheck } from "../../gate/gate-plan.ts";
import { withNeeds } from "../../gate/select-checks.ts";
import type { Diagnostic } from "../../gate/types.ts";
import { overlayTree } from "../../git/trees.ts";
import type { OldTestRun, Weakening } from "../../integrity/kinds.ts";
import {
  blobEntry,
  type OldTestTree,
  oldTestTree,
} from "../../integrity/old-tests/old-test-tree.ts";
import { quoted, weakening } from "../../integrity/weakening.ts";
import { isNamedLikeTest, subjectName } from "../../source/test-files.ts";
import { clip, oneLine } from "../../text/phrases.ts";
import { type CopyRun, runOnCopy } from "../copy/run-on-copy.ts";
import type { Session } from "../journal/session-files.ts";

/** What one check made of the old tests. `failures` is undefined where that cannot be told. */
interface CheckOutcome {
  check: PlannedCheck;
  run: CopyRun;
  failures: Diagnostic[] | undefined;
}

/** The test checks that ran in the baseline, and the checks that they need. */
function testChecks({ pinned, baseline }: SessionState): PlannedCheck[] {
  const skipped = baseline?.checks
    .filter(({ status }) => status === "skip")
    .map(({ name }) => name);
  const usable = pinned.gate.checks.filter(
    ({ command, name }) => command && !skipped?.includes(name),
  );
  const tests = usable.filter(({ kind, required }) => kind === "test" && required !== false);
  const depth = (check: PlannedCheck): number => withNeeds(usable, [check]).size;
  return [...withNeeds(usable, tests)].sort((a, b) => depth(a) - depth(b));
}

/**
 * The trees to run: with the tests from the session's start, and with those from the wave's start,
 * since a wave may also bend a test that an earlier one wrote.
 */
export async function oldTestTrees(
  root: string,
  state: SessionState,
  tree: string,
  files: readonly string[],
): Promise<OldTestTree[]> {
  const starts = tasksOfWave(state)
    .map(({ start }) => start)
    .filter((start) => start !== null);
  const waveStart = starts.sort((a, b) => a.entry - b.entry)[0]?.tree ?? state.pinned.tree;
  const commands = testChecks(state).map(({ command }) => command ?? "");

  const found: OldTestTree[] = [];
  for (const from of new Set([state.pinned.tree, waveStart])) {
    const old = await oldTestTree({ root, from, to: tree, files }, commands);
    if (old && !found.some((known) => known.tree === old.tree)) found.push(old);
  }
  return found;
}

function runChecks(
  session: Session,
  checks: PlannedCheck[],
  tree: string,
  control?: string,
): Promise<CopyRun[]> {
  const commands = checks.map(({ command, cwd, kind, timeoutSeconds, env }) => ({
    env,
    command: command ?? "",
    cwd,
    kind,
    timeoutSeconds,
  }));
  return runOnCopy(session, { tree, commands, ...(control && { control: { tree: control } }) });
}

/** What fails with the old tests and not with the new. Failures that both have say nothing. */
function ownFailures(old: CopyRun, now: CopyRun | undefined): Diagnostic[] | undefined {
  const { diagnostics, complete } = old.output;
  if (old.outcome === "passed") return [];
  if (old.outcome === "failed") {
    const message = old.timedOut ? "It timed out." : old.tail.trim().slice(-300);
    return diagnostics.length > 0 ? diagnostics : [{ file: null, line: null, test: null, message }];
  }

  const known = now?.output.diagnostics ?? [];
  if (!now?.output.complete || known.length === 0) return undefined;

  const isKnown = ({ file, test }: Diagnostic): boolean =>
    known.some((other) => other.file === file && other.test === test);
  const own = diagnostics.filter((diagnostic) => !isKnown(diagnostic));
  // If no test passes on the copy, it is the copy that fails.
  return own.length > 0 || (complete && old.output.passed) ? own : undefined;
}

async function runOldTests(
  session: Session,
  checks: PlannedCheck[],
  old: string,
  now: string,
): Promise<CheckOutcome[]> {
  const runs = await runChecks(session, checks, old, now);
  const isUnknown = runs.some(({ outcome }) => outcome === "unknown");
  const controls = isUnknown ? await runChecks(session, checks, now) : [];

  return checks.flatMap((check, at) => {
    const run = runs[at];
    return run ? [{ check, run, failures: ownFailures(run, controls[at]) }] : [];
  });
}

/** The finding lies in the file whose change hid the failure, which decides who must declare it. */
function behaviourChange({ restored }: OldTestTree, check: string, failure: Diagnostic): Weakening {
  const { file, test, message } = failure;
  const place = `${file ?? ""} ${test ?? ""} ${message}`.toLowerCase();
  const changed =
    restored.find(({ oldPath }) => oldPath === file) ??
    restored.find(({ oldPath }) => place.includes(subjectName(oldPath))) ??
    restored[0];

  const name = test ?? file ?? check;
  const what =
    test === null ? `The old tests (${name}) fail` : `The old test ${quoted(test)} fails`;
  // With the old content in the key, a verdict does not cover a second change to the same test.
  const subject = `${name}:${changed?.oldId ?? ""}`;
  const text = `${what} on the new source: ${clip(oneLine(message), 300)}`;
  return weakening("behaviour-changed", { file: changed?.path ?? "", line: null }, subject, text);
}

/** A pass says nothing of files that the checks never read. Broken, those would pass too. */
async function readsFiles(
  session: Session,
  checks: PlannedCheck[],
  tree: string,
  paths: string[],
): Promise<boolean> {
  const broken = await blobEntry(session.root, ")]} This is no code. {[(\n");
  const probe = await overlayTree(session.root, tree, new Map(paths.map((path) => [path, broken])));
  return (await runChecks(session, checks, probe)).some(({ outcome }) => outcome === "failed");
}

/** The findings about lost tests and assertions that a run of the old tests can settle. */
async function judgedBy(
  session: Session,
  checks: PlannedCheck[],
  { tree, restored }: OldTestTree,
  findings: Weakening[],
  hasFailures: boolean,
): Promise<string[]> {
  const oldPaths = new Map(restored.map(({ path, oldPath }) => [path, oldPath]));
  const losses = findings.filter(
    ({ kind, file, final }) =>
      (kind === "test-deleted" || kind === "assertion-removed") && !final && oldPaths.has(file),
  );
  if (losses.length === 0) return [];

  const paths = losses.map(({ file }) => oldPaths.get(file) ?? file);
  const wereRun = hasFailures || (await readsFiles(session, checks, tree, paths));
  return wereRun ? losses.map(({ key }) => key) : [];
}

/** The old tests are all still there to run, and it was tests, not the way to run them, that went. */
function explainsCount(
  { baseline }: SessionState,
  outcomes: CheckOutcome[],
  { restored }: OldTestTree,
  testsLost: number,
): boolean {
  const ranAll = outcomes.every(({ check, run }) => {
    const before = baseline?.checks.find(({ name }) => name === check.name)?.passed ?? 0;
    return (run.output.passed ?? 0) + (run.output.failed ?? 0) >= before;
  });
  const onlyEdits = restored.every(
    ({ path, oldPath }) => path === oldPath && isNamedLikeTest(path),
  );
  return (
    (ranAll || outcomes.some(({ failures }) => failures?.length)) && (testsLost > 0 || onlyEdits)
  );
}

export async function judgeOldTests(
  session: Session,
  state: SessionState,
  { tree, files, integrity }: Inspection,
): Promise<OldTestRun> {
  const checks = testChecks(state);
  const result: OldTestRun = { failures: [], judged: [], explainsCount: false, gap: null };
  if (checks.length === 0) return { ...result, gap: "The gate has no tests to run." };

  const judged = [...files, ...state.ownership.strayed];
  for (const old of await oldTestTrees(session.root, state, tree, judged)) {
    const outcomes = await runOldTests(session, checks, old.tree, tree);
    const failures = outcomes.flatMap(({ check, failures = [] }) =>
      failures.map((failure) => behaviourChange(old, check.name, failure)),
    );
    result.failures.push(...failures);

    const unknown = outcomes.find((outcome) => outcome.failures === undefined);
    if (unknown) {
      result.gap = `${unknown.check.name}: ${unknown.run.why}`;
      continue;
    }

    result.judged.push(
      ...(await judgedBy(session, checks, old, integrity.findings, failures.length > 0)),
    );
    result.explainsCount ||= explainsCount(state, outcomes, old, integrity.testsLost ?? 0);
  }

  return {
    ...result,
    failures: [...new Map(result.failures.map((failure) => [failure.key, failure])).values()],
  };
}
