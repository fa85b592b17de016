import { mkdtempSync } from "node:fs";
import { join } from "node:path";
import { ensureStateDir } from "../store/layout.ts";
import { type CheckJob, isJob } from "./check-job.ts";
import { checkIdentity, notRun } from "./check-result.ts";
import type { GatePlan, PlannedCheck } from "./gate-plan.ts";
import { keepNewest } from "./keep-newest.ts";
import { forMembers, memberJobs } from "./member-jobs.ts";
import { afterNeeds } from "./prepare-jobs.ts";
import type { GateCache, JobOutcome } from "./receipts/gate-cache.ts";
import { runJobs } from "./schedule.ts";
import { withNeeds } from "./select-checks.ts";
import type { CheckResult, Diagnostic } from "./types.ts";

const RUNS_KEPT = 30;

export type GateProgress =
  | { type: "planned"; names: string[] }
  | { type: "started"; name: string }
  | { type: "ended"; result: CheckResult };

interface ChecksOptions {
  root: string;
  plan: GatePlan;
  /** Where a receipt makes running a job unnecessary; undefined to run them all. */
  cache: GateCache | undefined;
  /** The checks that run despite their receipts, for a computed check to read what they write. */
  fresh?: readonly string[];
  /** The names of the computed checks that follow. */
  later?: readonly string[];
  signal?: AbortSignal;
  onProgress?: (progress: GateProgress) => void;
}

export interface JobRun extends JobOutcome {
  startedAt: number;
}

export interface CheckRuns {
  results: CheckResult[];
  /** The jobs that ran or had a receipt. */
  runs: JobRun[];
  /** What a passed call for a whole workspace says of each member. */
  members: JobOutcome[];
}

const receiptOf = (job: CheckJob, { cache, fresh }: ChecksOptions): CheckResult | undefined =>
  fresh?.includes(job.check.name) ? undefined : cache?.lookUp(job);

/**
 * The jobs that receipts answer. A policy's check is run despite its receipt if an uncached check
 * needs it, since it may start a server or write where no receipt looks.
 */
function cachedRuns(jobs: readonly CheckJob[], options: ChecksOptions): JobRun[] {
  const found = new Map(jobs.map((job) => [job, receiptOf(job, options)]));
  const checks = jobs.map(({ check }) => check);
  const due = withNeeds(
    checks,
    jobs.filter((job) => !found.get(job)).map(({ check }) => check),
  );
  const isDue = (check: PlannedCheck): boolean => due.has(check) && check.source !== "ci";

  return [...found].flatMap(([job, result]) =>
    result && !isDue(job.check)
      ? { job, result: { ...result, ...checkIdentity(job.check) }, startedAt: 0, endedAt: 0 }
      : [],
  );
}

/**
 * A test script that stopped at its own type check has not failed a test. The type check, which then
 * ran by itself, has the failure.
 */
function attributed(result: CheckResult, runs: readonly JobRun[]): CheckResult {
  const guest = runs.find(
    ({ job, result: own }) => job.host === result.name && own.status === "fail",
  )?.result;
  const isSame = ({ file, line }: Diagnostic): boolean =>
    guest?.diagnostics.some((other) => other.file === file && other.line === line) === true;
  const stoppedThere =
    result.total === null && result.diagnostics.length > 0 && result.diagnostics.every(isSame);
  if (!guest || result.status !== "fail" || !stoppedThere) return result;

  const note = `It stopped at the step that ${guest.name} reports, before any test ran.`;
  // Lint is left out of some variants, which would then see this failure as a new one.
  return guest.kind === "typecheck"
    ? { ...result, status: "skip", note, diagnostics: [], errors: null }
    : { ...result, note };
}

/** Creates this run's log folder, and removes the oldest ones. */
function createLogFolder(root: string): string {
  const runs = ensureStateDir(root, "gate", "runs");
  keepNewest(runs, RUNS_KEPT - 1);

  // Such as 20260131T093000.
  const timestamp = new Date().toISOString().replace(/[-:]|\..*/g, "");
  return mkdtempSync(join(runs, `${timestamp}-`));
}

function logName({ check }: CheckJob, index: number): string {
  const safeName = check.name.replace(/[^\w.-]+/g, "-").slice(0, 60);
  return `${index + 1}-${safeName}.log`;
}

/** Gives every entry its result, from a receipt where there is one. */
export async function runChecks(
  entries: readonly (CheckJob | CheckResult)[],
  options: ChecksOptions,
): Promise<CheckRuns> {
  const { root, plan, cache, signal, onProgress } = options;
  const names = entries.map((entry) => (isJob(entry) ? entry.check.name : entry.name));
  const jobs = entries.filter(isJob);
  const runs = cachedRuns(jobs, options);
  const members: JobOutcome[] = [];
  const settled = [
    ...entries.filter((entry): entry is CheckResult => !isJob(entry)),
    ...runs.map(({ result }) => result),
  ];
  const results = new Map(settled.map((result) => [result.name, result]));

  const onResult = (result: CheckResult): void => onProgress?.({ type: "ended", result });
  onProgress?.({ type: "planned", names: [...names, ...(options.later ?? [])] });
  settled.forEach(onResult);

  const due = jobs.filter(({ check }) => !results.has(check.name));
  if (due.length > 0) {
    const logFolder = createLogFolder(root);
    const byMember = new Map(due.map((job) => [job, cache ? memberJobs(root, job) : []]));
    // The run waits for this when it keeps its receipts, and reports a failure then.
    cache
      ?.prepare([...due, ...[...byMember.values()].flat().map(({ job }) => job)])
      .catch(() => {});
    const { runJob } = await import("./run-job.ts");

    const start = async (job: CheckJob): Promise<CheckResult> => {
      if (job.host && results.get(job.host)?.status === "pass") {
        return notRun(job.check, `It ran as a step of ${job.host}.`, "pass");
      }

      const ready = await afterNeeds(root, job);
      if (!isJob(ready)) return ready;
      onProgress?.({ type: "started", name: job.check.name });

      const all = (byMember.get(job) ?? []).map((own) => ({
        ...own,
        passed: receiptOf(own.job, options),
      }));
      const stale = all.filter(({ passed }) => !passed).map(({ member }) => member);
      // Only a package changed that has no such script, and that no other uses.
      if (all.length > 0 && stale.length === 0) {
        return { ...notRun(job.check, null, "pass"), cached: true };
      }

      const isPartial = stale.length > 0 && stale.length < all.length;
      const log = join(logFolder, logName(job, due.indexOf(job)));
      const result = await runJob(root, isPartial ? forMembers(ready, stale) : ready, log, signal);

      for (const { job: own, passed } of all) {
        if (isPartial && passed) members.push({ job: own, result: passed, endedAt: 0 });
        else members.push({ job: own, result, endedAt: Date.now() });
      }
      // A count of some packages must not be compared with a count of all.
      return isPartial ? { ...result, total: null, passed: null, skipped: null } : result;
    };

    const run = async (job: CheckJob): Promise<CheckResult> => {
      const startedAt = Date.now();
      const result = await start(job);
      runs.push({ job, result, startedAt, endedAt: Date.now() });
      return result;
    };

    await runJobs(due, { parallel: plan.parallel, results, run, onResult });
  }

  const ordered = names.flatMap((name) => results.get(name) ?? []);
  return { results: ordered.map((result) => attributed(result, runs)), runs, members };
}
