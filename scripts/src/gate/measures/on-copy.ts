// Runs the plan's own checks on a scratch copy of another tree.
import { realpathSync } from "node:fs";
import { delimiter, join, relative } from "node:path";
import { type CheckJob, isJob } from "../check-job.ts";
import { notRun } from "../check-result.ts";
import type { MeasureContext } from "../computed-check.ts";
import { commandForCopy, installsPackages } from "../copy/copy-commands.ts";
import { withScratchCopy } from "../copy/make-copy.ts";
import { type Focus, prepareJobs } from "../prepare-jobs.ts";
import { runChecks } from "../run-checks.ts";
import type { CheckResult } from "../types.ts";

export type CopyJobs = (CheckJob | CheckResult)[];

export interface CheckedCopy {
  /** The project's root in the copy. */
  root: string;
  /** The named checks and those that they need, ready to be run any number of times. */
  prepare(names: readonly string[], focus?: Focus): Promise<CopyJobs>;
  run(jobs: CopyJobs, signal?: AbortSignal): Promise<CheckResult[]>;
}

function adapted(entry: CheckJob | CheckResult, env: NodeJS.ProcessEnv): CheckJob | CheckResult {
  if (!isJob(entry)) return entry;
  if (entry.reach.texts.some(installsPackages)) {
    return notRun(entry.check, "It installs packages, which would change the project's own.");
  }

  const PYTHONPATH = [env.PYTHONPATH, entry.env.PYTHONPATH].filter(Boolean).join(delimiter);
  // Python takes a file of the same size, written in the same second, for unchanged.
  const python = { PYTHONPATH, PYTHONDONTWRITEBYTECODE: "1" };
  return { ...entry, env: { ...(env as Record<string, string>), ...entry.env, ...python } };
}

export function withCheckedCopy<T>(
  { root: original, plan: planned, working: { repo }, signal: ofRun }: MeasureContext<unknown>,
  { tree, withBuildOutput }: { tree: string; withBuildOutput: boolean },
  work: (copy: CheckedCopy) => Promise<T>,
): Promise<T> {
  return withScratchCopy(repo, tree, { without: [], withBuildOutput }, ({ folder, env }) => {
    const root = join(folder, relative(repo, realpathSync.native(original)));
    const checks = planned.checks.map((check) => ({
      ...check,
      command: check.command && commandForCopy(check.command, repo, folder),
    }));
    const plan = { ...planned, checks };

    return work({
      root,
      async prepare(names, focus) {
        const asked = checks.filter(({ name }) => names.includes(name));
        return (await prepareJobs(root, plan, asked, focus)).map((entry) => adapted(entry, env));
      },
      run: async (jobs, signal = ofRun) =>
        (await runChecks(jobs, { root, plan, cache: undefined, signal })).results,
    });
  });
}
