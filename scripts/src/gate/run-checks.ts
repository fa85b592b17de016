import { mkdtempSync } from "node:fs";
import { join } from "node:path";
import { ensureStateDir } from "../store/layout.ts";
import { checkIdentity } from "./check-result.ts";
import type { GatePlan } from "./gate-plan.ts";
import { keepNewest } from "./keep-newest.ts";
import { afterNeeds, type CheckJob, isJob } from "./prepare-jobs.ts";
import { readReceipt } from "./receipts/receipts.ts";
import { runJobs } from "./schedule.ts";
import { withNeeds } from "./select-checks.ts";
import type { CheckResult } from "./types.ts";

const RUNS_KEPT = 30;

export type GateProgress =
  | { type: "planned"; names: string[] }
  | { type: "started"; name: string }
  | { type: "ended"; result: CheckResult };

interface ChecksOptions {
  root: string;
  plan: GatePlan;
  /** For each job, the receipt file that makes running it unnecessary if the file exists. */
  receipts: ReadonlyMap<CheckJob, string>;
  signal?: AbortSignal;
  onProgress?: (progress: GateProgress) => void;
}

/**
 * The results that receipts provide. A check is run despite its receipt if an uncached check needs
 * it: what it builds is ignored by git, so it may be gone.
 */
function cachedResults(
  jobs: readonly CheckJob[],
  { plan, receipts }: ChecksOptions,
): CheckResult[] {
  const found = new Map([...receipts].map(([{ check }, file]) => [check, readReceipt(file)]));
  const uncached = jobs.map(({ check }) => check).filter((check) => !found.get(check));
  const due = withNeeds(plan.checks, uncached);

  const cached: CheckResult[] = [];
  for (const [check, result] of found) {
    if (result && !due.has(check)) cached.push({ ...result, ...checkIdentity(check) });
  }
  return cached;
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
): Promise<CheckResult[]> {
  const { root, plan, signal, onProgress } = options;
  const names = entries.map((entry) => (isJob(entry) ? entry.check.name : entry.name));
  const jobs = entries.filter(isJob);
  const settled = [
    ...entries.filter((entry): entry is CheckResult => !isJob(entry)),
    ...cachedResults(jobs, options),
  ];
  const results = new Map(settled.map((result) => [result.name, result]));

  const onResult = (result: CheckResult): void => onProgress?.({ type: "ended", result });
  onProgress?.({ type: "planned", names });
  settled.forEach(onResult);

  const due = jobs.filter(({ check }) => !results.has(check.name));
  if (due.length > 0) {
    const logFolder = createLogFolder(root);
    const { runJob } = await import("./run-job.ts");

    const run = async (job: CheckJob): Promise<CheckResult> => {
      const ready = await afterNeeds(root, job);
      if (!isJob(ready)) return ready;
      onProgress?.({ type: "started", name: job.check.name });
      return runJob(root, ready, join(logFolder, logName(job, due.indexOf(job))), signal);
    };

    await runJobs(due, { parallel: plan.parallel, results, run, onResult });
  }

  return names.map((name) => results.get(name)).filter((result) => result !== undefined);
}
