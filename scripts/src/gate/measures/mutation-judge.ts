// Finds out on a scratch copy whether the tests fail once a file is altered.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { isJob } from "../check-job.ts";
import type { Focus } from "../prepare-jobs.ts";
import type { CheckedCopy, CopyJobs } from "./on-copy.ts";

/** `unknown`: the time ran out, or the tests do not pass on the copy as it is. */
type Notice = "noticed" | "unnoticed" | "unknown";

/** No language can read this, so tests that pass with it never load the file. */
const UNREADABLE = ')]} " not code';
const SLACK_SECONDS = 5;

export class MutationJudge {
  /** By their commands: the jobs with a time limit, or undefined if they fail on unaltered code. */
  private readonly controlled = new Map<string, CopyJobs | undefined>();
  private readonly prepared = new Map<string, CopyJobs>();

  constructor(
    private readonly copy: CheckedCopy,
    private readonly signal: AbortSignal,
  ) {}

  /** Whether any tests have passed on the copy. */
  get works(): boolean {
    return [...this.controlled.values()].some(Boolean);
  }

  private async control(jobs: CopyJobs): Promise<CopyJobs | undefined> {
    const results = await this.copy.run(jobs, this.signal);
    const passes =
      results.some(({ kind, status }) => kind === "test" && status === "pass") &&
      results.every(({ status }) => status !== "fail");
    // A mutant may loop for ever, which counts as noticed.
    const longest = Math.max(...results.map(({ durationMs }) => durationMs));
    const timeoutSeconds = (3 * longest) / 1000 + SLACK_SECONDS;
    return passes
      ? jobs.map((job) => (isJob(job) ? { ...job, check: { ...job.check, timeoutSeconds } } : job))
      : undefined;
  }

  private async jobsFor(checks: readonly string[], focus?: Focus): Promise<CopyJobs | undefined> {
    const asked = JSON.stringify([checks, focus]);
    const jobs = this.prepared.get(asked) ?? (await this.copy.prepare(checks, focus));
    this.prepared.set(asked, jobs);

    const key = JSON.stringify(jobs.filter(isJob).map(({ cwd, command }) => [cwd, command]));
    if (!this.controlled.has(key)) this.controlled.set(key, await this.control(jobs));
    return this.controlled.get(key);
  }

  private async runWith(file: string, text: string, jobs: CopyJobs): Promise<Notice> {
    const path = join(this.copy.root, file);
    const original = readFileSync(path);
    writeFileSync(path, text);
    try {
      const results = await this.copy.run(jobs, this.signal);
      if (this.signal.aborted) return "unknown";
      return results.some(({ status }) => status === "fail") ? "noticed" : "unnoticed";
    } finally {
      writeFileSync(path, original);
    }
  }

  /** Tries each choice of tests in turn until one notices. The last must be the widest. */
  async notices(
    file: string,
    text: string,
    checks: readonly string[],
    choices: readonly (Focus | undefined)[],
  ): Promise<Notice> {
    const tried = new Set<CopyJobs>();
    let notice: Notice = "unknown";
    for (const focus of choices) {
      const jobs = this.signal.aborted ? undefined : await this.jobsFor(checks, focus);
      if (jobs && tried.has(jobs)) continue;

      notice = jobs ? await this.runWith(file, text, jobs) : "unknown";
      if (notice === "noticed") break;
      if (jobs) tried.add(jobs);
    }
    return notice;
  }

  loads(
    file: string,
    checks: readonly string[],
    choices: readonly (Focus | undefined)[],
  ): Promise<Notice> {
    return this.notices(file, UNREADABLE, checks, choices);
  }
}
