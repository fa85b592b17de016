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
  /** The receipt files that may stand in for jobs. */
  receipts: ReadonlyMap<CheckJob, string>;
  signal?: AbortSignal;
  onProgress?: (progress: GateProgress) => void;
}

/** A check that a running one needs runs again too: what it builds is ignored by git, so it may be gone. */
function cachedResults(
  jobs: readonly CheckJob[],
  { plan, receipts }: ChecksOptions,
): CheckResult[] {
  const found = new Map([...receipts].map(([{ check }, file]) => [check, readReceipt(file)]));
  const uncached = jobs.map(({ check }) => check).filter((check) => !found.get(check));
  const due = withNeeds(plan.checks, uncached);
  return [...found].flatMap(([check, result]) =>
    result && !due.has(check) ? { ...result, ...checkIdentity(check) } : [],
  );
}

function logNamer(root: string): (job: CheckJob, at: number) => string {
  const runs = ensureStateDir(root, "gate", "runs");
  keepNewest(runs, RUNS_KEPT - 1);
  const folder = mkdtempSync(join(runs, `${new Date().toISOString().replace(/[-:]|\..*/g, "")}-`));
  return ({ check }, at) =>
    join(folder, `${at + 1}-${check.name.replace(/[^\w.-]+/g, "-").slice(0, 60)}.log`);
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
    ...entries.flatMap((entry) => (isJob(entry) ? [] : entry)),
    ...cachedResults(jobs, options),
  ];
  const results = new Map(settled.map((result) => [result.name, result]));
  const onResult = (result: CheckResult): void => onProgress?.({ type: "ended", result });
  onProgress?.({ type: "planned", names });
  settled.forEach(onResult);

  const due = jobs.filter(({ check }) => !results.has(check.name));
  if (due.length > 0) {
    const logOf = logNamer(root);
    const { runJob } = await import("./run-job.ts");

    const run = async (job: CheckJob): Promise<CheckResult> => {
      const ready = await afterNeeds(root, job);
      if (!isJob(ready)) return ready;
      onProgress?.({ type: "started", name: job.check.name });
      return runJob(root, ready, logOf(job, due.indexOf(job)), signal);
    };

    await runJobs(due, { parallel: plan.parallel, results, run, onResult });
  }

  return names.flatMap((name) => results.get(name) ?? []);
}
