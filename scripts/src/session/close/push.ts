import { setTimeout as sleep } from "node:timers/promises";
import type { SessionEvent } from "../../engine/events.ts";
import { closeOf, deliveryOf } from "../../engine/phase.ts";
import type { SessionState } from "../../engine/state.ts";
import { git, gitIfAny } from "../../git/git.ts";
import { freeGitLocks } from "../../git/locks.ts";
import { hitProtection, type PushResult, pushBranch } from "../../git/push.ts";
import { currentBranch } from "../../git/refs.ts";
import { listRemotes } from "../../git/remotes.ts";
import { switchToTopicBranch } from "../../git/topic-branch.ts";
import { verifyCommit } from "./verify-commit.ts";

const RETRY_MS = 1000;

function skipped(branch: string | null, message: string): PushResult {
  return { status: "skipped", remote: null, branch, message, hint: null };
}

/**
 * Why the commit is not fit to push, if it is not. Between a crash and the next attempt, anything
 * may have happened to the branch.
 */
async function problemWithCommit(root: string, commit: string): Promise<string | undefined> {
  const [onBranch, { verified }] = await Promise.all([
    gitIfAny(root, ["merge-base", "--is-ancestor", commit, "HEAD"]),
    verifyCommit(root, commit),
  ]);
  if (onBranch === undefined) {
    return `${commit.slice(0, 7)} is not on the current branch. Push its branch yourself.`;
  }

  return verified
    ? undefined
    : "git hooks changed the commit after the gate ran. Run wavegate gate, then git push.";
}

async function whyNotPush(root: string, state: SessionState): Promise<string | undefined> {
  if (!closeOf(state)?.request.push) {
    return state.pinned.quick
      ? "Not pushed: /quick needs --push for that."
      : "Not pushed, as asked.";
  }

  const commit = deliveryOf(state)?.commit.id;
  const problem = commit ? await problemWithCommit(root, commit) : undefined;
  if (problem) return `Not pushed: ${problem}`;
  if (!state.workWithheld) return undefined;

  // The gate stayed red, so no commit that was made during the session may go out with the records.
  const base = await git(root, ["rev-parse", commit ? `${commit}^` : "HEAD"]);
  return base === state.pinned.head
    ? undefined
    : "Not pushed: the branch holds commits on which the gate was red.";
}

/** The push of a worker that was killed may have left locks, or may still be under way. */
async function pushWithRetry(root: string, branch: string | null): Promise<PushResult> {
  const tracking = branch
    ? (await listRemotes(root)).map((remote) => `refs/remotes/${remote}/${branch}`)
    : [];
  await freeGitLocks(root, ["config", ...tracking]);

  const result = await pushBranch(root, { branch });
  if (result.status !== "failed" || !/cannot lock ref|failed to update ref/.test(result.message)) {
    return result;
  }

  await sleep(RETRY_MS);
  return pushBranch(root, { branch });
}

/**
 * Pushes the branch, then to the `mirror` remote if one is set. A failed push is recorded and not
 * thrown, since the commit stays.
 */
export async function pushSession(root: string, state: SessionState): Promise<SessionEvent[]> {
  const branch = (await currentBranch(root)) ?? null;
  const reason = await whyNotPush(root, state);
  let result = reason ? skipped(branch, reason) : await pushWithRetry(root, branch);
  if (hitProtection(result) && closeOf(state)?.request.pullRequest) {
    const pushed = await pushWithRetry(root, await switchToTopicBranch(root));
    const message = `${branch} is protected, so you are now on ${pushed.branch}. ${pushed.message}`;
    result = { ...pushed, message };
  }

  const remote = state.pinned.config.mirror;
  const mirror =
    remote && result.status === "pushed" && remote !== result.remote
      ? await pushBranch(root, { branch: result.branch, remote })
      : null;

  return [{ type: "pushed", result, mirror }];
}
