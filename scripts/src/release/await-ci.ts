import { existsSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { TrackerClient } from "../tracker/client.ts";
import { TrackerError } from "../tracker/tracker-error.ts";
import type { CiStatus } from "../tracker/types.ts";
import { RedStage } from "./release-git.ts";

const CI_FILES = [".github/workflows", ".gitlab-ci.yml", ".circleci", ".buildkite", "Jenkinsfile"];
/** How long a project that has CI may take to start it. */
const START_MS = 60_000;
const SLOWEST_POLL_MS = 15_000;

/** Throws if CI has failed on the commit. Undefined on the local tracker, which has no CI. */
export async function readCiOf(
  tracker: TrackerClient,
  commit: string,
): Promise<CiStatus | undefined> {
  const ci = await (await tracker.service())?.ci(commit);
  if (ci?.status !== "failed") return ci;

  const jobs = ci.failing_jobs.map(({ name, url }) => `- ${name}${url ? `: ${url}` : ""}`);
  throw new RedStage([`CI failed on ${commit.slice(0, 7)}.`, ...jobs].join("\n"));
}

/** Waits for a commit's CI. `none` if there is none to wait for, `running` at the deadline. */
export async function awaitCi(
  root: string,
  tracker: TrackerClient,
  commit: string,
  deadline: number,
): Promise<Exclude<CiStatus["status"], "failed">> {
  const expectsCi = CI_FILES.some((file) => existsSync(join(root, file)));
  const startsBy = Date.now() + (expectsCi ? START_MS : 0);

  for (let pause = 500; ; pause = Math.min(2 * pause, SLOWEST_POLL_MS)) {
    const ci = await readCiOf(tracker, commit).catch(
      (cause): Pick<CiStatus, "status" | "unread"> => {
        const isPassing =
          cause instanceof TrackerError && !["refused", "unauthorized"].includes(cause.kind);
        if (!isPassing) throw cause;
        return { status: "running" };
      },
    );
    if (!ci) return "none";
    if (ci.status === "passed") return "passed";
    if (ci.status === "none" && Date.now() >= startsBy) return "none";
    if (Date.now() + pause >= deadline) return "running";
    await sleep(pause);
  }
}
