import { availableParallelism } from "node:os";
import { notRun } from "./check-result.ts";
import type { CheckJob } from "./prepare-jobs.ts";
import type { CheckResult } from "./types.ts";

/** However few cores there are, typecheck, test and lint can run side by side. */
const FEWEST_SLOTS = 4;

export interface Schedule {
  parallel: boolean | null;
  /** Results by name. Each job's own is added as it ends. */
  results: Map<string, CheckResult>;
  run(job: CheckJob): Promise<CheckResult>;
  onResult(result: CheckResult): void;
}

/** Runs each job as soon as the checks that it needs have ended and its build folder is free. */
export async function runJobs(
  jobs: readonly CheckJob[],
  { parallel, results, run, onResult }: Schedule,
): Promise<void> {
  const slots = parallel === false ? 1 : Math.max(FEWEST_SLOTS, availableParallelism());
  const waiting = new Set(jobs);
  const running = new Map<CheckJob, Promise<void>>();
  const skipped = new Set<string>();

  const isFree = (folder: string): boolean =>
    parallel === true ||
    ![...running.keys()].some(({ buildFolders }) => buildFolders.includes(folder));

  const isReady = ({ check, buildFolders }: CheckJob): boolean =>
    running.size < slots &&
    check.needs.every((name) => results.has(name)) &&
    buildFolders.every(isFree);

  // Only a blocking failure skips the checks that need it. Otherwise the gate could pass although
  // a blocking check never ran.
  const stopsDependents = (name: string): boolean => {
    const result = results.get(name);
    return skipped.has(name) || (result?.status === "fail" && result.blocking);
  };

  const runOrSkip = async (job: CheckJob): Promise<CheckResult> => {
    const need = job.check.needs.find(stopsDependents);
    if (need === undefined) return run(job);
    skipped.add(job.check.name);
    return notRun(job.check, `It needs ${need}, which did not pass.`);
  };

  do {
    for (const job of waiting) {
      if (!isReady(job)) continue;

      waiting.delete(job);
      const ended = runOrSkip(job).then((result) => {
        results.set(result.name, result);
        running.delete(job);
        onResult(result);
      });
      running.set(job, ended);
    }

    if (running.size === 0 && waiting.size > 0) {
      throw new Error("The plan's checks need each other.");
    }
    if (running.size > 0) await Promise.race(running.values());
  } while (waiting.size + running.size > 0);
}
