import { findRepoRoot } from "../store/layout.ts";
import { listSome } from "../text/phrases.ts";
import { failuresOf, hadNothingToRun } from "./failures.ts";
import type { GatePlan } from "./gate-plan.ts";
import { hiddenExitNotes } from "./hidden-exit-notes.ts";
import { inCi } from "./in-ci.ts";
import { SCAN } from "./policy/check-policy.ts";
import { type Focus, prepareJobs } from "./prepare-jobs.ts";
import { GateCache } from "./receipts/gate-cache.ts";
import { stampIgnored } from "./receipts/inputs.ts";
import { findDrift, withRewrites } from "./rewritten-files.ts";
import { type GateProgress, runChecks } from "./run-checks.ts";
import { chooseBase, scanStatus } from "./scan-base.ts";
import { scanChanges } from "./scan-changes.ts";
import { type CheckChoice, commandsFor, selectChecks } from "./select-checks.ts";
import type { GateRun } from "./types.ts";
import { changedFiles, openWorkingTree, type WorkingTree } from "./working-tree.ts";

export interface GateOptions extends CheckChoice {
  root: string;
  plan: GatePlan;
  /**
   * Relative to the root. Incremental and per-file runs test these instead of the changed files.
   */
  files?: readonly string[];
  /** A commit or a tree that changes are measured from, or `:ci` for the base that CI names. */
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

/** One note for each reason, so that a large workspace does not bury the other notes. */
function uncheckedNotes({ unchecked = [] }: GateRun): string[] {
  return [...new Set(unchecked.map(({ reason }) => reason))].map((reason) => {
    const paths = unchecked.filter((gap) => gap.reason === reason).map(({ path }) => path);
    return `Not checked${paths[0] === "." ? "" : ` in ${listSome(paths)}`}: ${reason}`;
  });
}

/** `gitProblem` says why the working tree could not be read, if it could not. */
function notesOn(
  run: GateRun,
  {
    gitProblem,
    scans,
    drift,
    tooLarge,
  }: { gitProblem?: string; scans: boolean; drift?: string; tooLarge: string[] },
): string[] {
  const notes: string[] = [];
  if (gitProblem !== undefined) {
    const unscanned = scans ? ", and no added lines were scanned" : "";
    notes.push(`${gitProblem} Nothing is cached${unscanned}.`);
  }
  if (gitProblem === undefined && run.scan?.note) notes.push(run.scan.note);
  if (drift) notes.push(drift);
  if (tooLarge.length > 0) {
    notes.push(
      `No receipt was kept for the checks that may read ${listSome(tooLarge)}: it has too many ignored files to watch.`,
    );
  }
  if (hadNothingToRun(run)) {
    notes.push(
      "Missing tools left nothing to run. Install them, or set the commands for this project.",
    );
  }
  return [...notes, ...uncheckedNotes(run)];
}

/** Runs one variant of a planned gate. */
export async function runGate(options: GateOptions): Promise<GateRun> {
  const { root, plan, variant, only, signal, onProgress } = options;
  const started = performance.now();
  const chosen = selectChecks(plan, options);
  const wanted = commandsFor(plan, chosen);
  const toCompute = chosen.filter(({ computed }) => computed);
  const scans = variant === "full-gate" && (only?.includes(SCAN) ?? true);

  // Receipts are not used outside git or in CI.
  const repo = findRepoRoot(root);
  const base = await chooseBase(repo, options.since, scans || toCompute.length > 0);
  const [opened, ignored] = await Promise.all([
    openWorkingTree(root, base.since),
    repo && !inCi() ? stampIgnored(root, repo).catch(() => undefined) : undefined,
  ]);
  const working = typeof opened === "string" ? undefined : opened;
  const gitProblem = typeof opened === "string" ? opened : undefined;

  const focus = await focusOf(options, base.isForScanOnly ? undefined : working);
  const entries = await prepareJobs(root, plan, wanted, focus);
  const cache = working && ignored && new GateCache(root, working, plan.parts ?? [], ignored);
  const usesCache = options.cache !== false;
  const scan = {
    exclude: plan.scanExclude,
    files: options.scanFiles,
    usesCache: usesCache && !inCi(),
  };

  const shared = { root, plan, cache: usesCache ? cache : undefined, signal, onProgress };
  const computing =
    toCompute.length > 0
      ? await (await import("./run-computed.ts")).beginComputed(toCompute, {
          ...shared,
          ...{ entries, working, files: scan.files, usesCache: scan.usesCache },
          lacksBase: base.isMissing,
        })
      : undefined;

  const [{ results, runs, members }, findings] = await Promise.all([
    runChecks(entries, {
      ...shared,
      fresh: computing?.fresh,
      later: toCompute.map(({ name }) => name),
    }),
    working && scans ? scanChanges(root, working, scan) : undefined,
  ]);

  const computed = (await computing?.finish(results)) ?? [];
  results.push(...computed.map(({ result }) => result));

  const anyRan =
    runs.some(({ result }) => !result.cached && result.log !== null) ||
    computed.some(({ result }) => !result.cached);
  const drift = working && anyRan ? await findDrift(root, working, runs) : undefined;
  const checks = results.map((result) => withRewrites(result, drift?.rewritten.get(result.name)));
  const tooLarge =
    cache && anyRan
      ? await cache.settle([...runs, ...members, ...computed], usesCache && !drift)
      : [];

  const run: GateRun = {
    variant,
    passed: false,
    tree: working && !drift ? working.tree : null,
    durationMs: Math.round(performance.now() - started),
    checks,
    debugArtifacts: findings?.debugArtifacts ?? [],
    secrets: findings?.secrets ?? [],
    notes: [],
    ...(scans && { scan: scanStatus(base, findings) }),
    ...(working?.base && { base: working.base.id }),
    ...(plan.unchecked?.length && { unchecked: plan.unchecked }),
    ...(focus?.narrows && { files: focus.files }),
  };

  return {
    ...run,
    passed: failuresOf(run).length === 0,
    notes: [
      ...notesOn(run, { gitProblem, scans, drift: drift?.note, tooLarge }),
      ...hiddenExitNotes(root, wanted),
    ],
  };
}
