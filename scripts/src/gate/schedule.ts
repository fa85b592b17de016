import { availableParallelism } from "node:os";
import type { CheckJob } from "./check-job.ts";
import { notRun } from "./check-result.ts";
import { overlap } from "./lies-in.ts";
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

/** Whether one job would disturb another that ran at the same time. */
function clash(one: CheckJob, other: CheckJob): boolean {
  return (
    one.fixes ||
    one.locks.some((lock) => other.locks.includes(lock)) ||
    one.builds.some((built) => other.reads.some((read) => overlap(built, read)))
  );
}

/** Runs each job as soon as the checks that it needs have ended and no running job is in its way. */
export async function runJobs(
  jobs: readonly CheckJob[],
  { parallel, results, run, onResult }: Schedule,
): Promise<void> {
  const slots = parallel === false ? 1 : Math.max(FEWEST_SLOTS, availableParallelism());
  // Builds go first, since the others may read what they write. Jobs that fix files go last, so that
  // the others judge the files as they were.
  const rank = ({ builds, fixes }: CheckJob): number =>
    Number(builds.length === 0) + 2 * Number(fixes);
  const waiting = new Set(
    parallel === false ? jobs : jobs.toSorted((one, other) => rank(one) - rank(other)),
  );
  const running = new Map<CheckJob, Promise<void>>();
  const skipped = new Set<string>();

  const isReady = (job: CheckJob): boolean =>
    running.size < slots &&
    job.check.needs.every((name) => results.has(name)) &&
    !jobs.some(({ check }) => check.name === job.host && !results.has(check.name)) &&
    (parallel === true ||
      [...running.keys()].every((other) => !clash(job, other) && !clash(other, job)));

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
