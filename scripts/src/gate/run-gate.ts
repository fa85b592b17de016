import { changedPaths } from "../git/diff.ts";
import { fingerprint } from "../git/fingerprint.ts";
import { listSome } from "../text/phrases.ts";
import { failuresOf, hadNothingToRun } from "./failures.ts";
import type { GatePlan } from "./gate-plan.ts";
import { hiddenExitNotes } from "./hidden-exit-notes.ts";
import { inCi } from "./in-ci.ts";
import { SCAN } from "./policy/check-policy.ts";
import { type CheckJob, type Focus, isJob, prepareJobs } from "./prepare-jobs.ts";
import { receiptFile, settleReceipts } from "./receipts/receipts.ts";
import { type GateProgress, runChecks } from "./run-checks.ts";
import { scanChanges } from "./scan-changes.ts";
import { type CheckChoice, selectChecks } from "./select-checks.ts";
import type { GateRun } from "./types.ts";
import { changedFiles, openWorkingTree, type WorkingTree } from "./working-tree.ts";

export interface GateOptions extends CheckChoice {
  root: string;
  plan: GatePlan;
  /**
   * Relative to the root. Incremental and per-file runs test these instead of the changed files.
   */
  files?: readonly string[];
  /** A commit or a tree that changes are measured from. */
  since?: string;
  /** Limits the scan for debug artifacts and secrets. */
  scanFiles?: readonly string[];
  /** False ignores receipts and runs every check again, as always happens in CI. */
  cache?: boolean;
  signal?: AbortSignal;
  onProgress?: (progress: GateProgress) => void;
}

async function focusOf(
  { root, variant, files = [] }: GateOptions,
  working?: WorkingTree,
): Promise<Focus | undefined> {
  if (variant === "baseline") return undefined;

  const narrows = variant !== "full-gate";
  if (narrows && files.length > 0) return { files: [...files], named: true, narrows };

  const changed = working && (await changedFiles(root, working));
  return changed && { files: changed, named: false, narrows };
}

/** A note on what changed while the checks ran, if anything did. */
async function driftNote(before: WorkingTree): Promise<string | undefined> {
  const after = await fingerprint(before.repo, before);
  if (after.content === before.content) return undefined;

  const paths = await changedPaths(before.repo, before.tree, after.tree);
  const unsettled = [...new Set([...before.unsettled, ...after.unsettled])];
  const which = listSome(paths.length > 0 ? paths : unsettled, 5);

  return `Files changed while the checks ran, so no receipt was kept: ${which}. If a check writes them, have git ignore them.`;
}

/** The receipt file of each job. Receipts are not used outside git or in CI. */
function receiptFiles(
  root: string,
  jobs: readonly CheckJob[],
  working: WorkingTree | undefined,
): Map<CheckJob, string> {
  if (!working || inCi()) return new Map();
  return new Map(jobs.map((job) => [job, receiptFile(root, working.content, job)]));
}

/** `gitProblem` says why the working tree could not be read, if it could not. */
function notesOn(
  run: GateRun,
  { gitProblem, scans, drift }: { gitProblem?: string; scans: boolean; drift?: string },
): string[] {
  const notes: string[] = [];
  if (gitProblem !== undefined) {
    const unscanned = scans ? ", and no added lines were scanned" : "";
    notes.push(`${gitProblem} Nothing is cached${unscanned}.`);
  }
  if (drift) notes.push(drift);
  if (hadNothingToRun(run)) {
    notes.push(
      "Missing tools left nothing to run. Install them, or set the commands for this project.",
    );
  }
  return notes;
}

/** Runs one variant of a planned gate. */
export async function runGate(options: GateOptions): Promise<GateRun> {
  const { root, plan, variant, only, signal, onProgress } = options;
  const started = performance.now();
  const wanted = selectChecks(plan, options);
  const scans = variant === "full-gate" && (only?.includes(SCAN) ?? true);

  const opened = await openWorkingTree(root, options.since);
  const working = typeof opened === "string" ? undefined : opened;
  const gitProblem = typeof opened === "string" ? opened : undefined;

  const focus = await focusOf(options, working);
  const entries = await prepareJobs(root, plan, wanted, focus);
  const receipts = receiptFiles(root, entries.filter(isJob), working);
  const usesCache = options.cache !== false;
  const scan = {
    exclude: plan.scanExclude,
    files: options.scanFiles,
    usesCache: usesCache && !inCi(),
  };

  const [checks, findings] = await Promise.all([
    runChecks(entries, {
      root,
      plan,
      receipts: usesCache ? receipts : new Map(),
      signal,
      onProgress,
    }),
    working && scans ? scanChanges(root, working, scan) : undefined,
  ]);

  const anyRan = checks.some(({ cached, log }) => !cached && log !== null);
  const drift = working && anyRan ? await driftNote(working) : undefined;
  const outcomes = [...receipts].flatMap(([{ check }, file]) =>
    checks.filter(({ name }) => name === check.name).map((result) => ({ file, result })),
  );
  if (anyRan && outcomes.length > 0) settleReceipts(root, outcomes, usesCache && !drift);

  const run: GateRun = {
    variant,
    passed: false,
    tree: working && !drift ? working.tree : null,
    durationMs: Math.round(performance.now() - started),
    checks,
    debugArtifacts: findings?.debugArtifacts ?? [],
    secrets: findings?.secrets ?? [],
    notes: [],
    ...(focus?.narrows && { files: focus.files }),
  };

  return {
    ...run,
    passed: failuresOf(run).length === 0,
    notes: [...notesOn(run, { gitProblem, scans, drift }), ...hiddenExitNotes(root, wanted)],
  };
}
