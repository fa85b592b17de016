import { listRemotes, usualRemote } from "../../git/remotes.ts";
import type { RunContext } from "../control/context.ts";
import { isUnfinished, type Job, newJob, type SavedRun, saveRun } from "../control/saved-run.ts";
import { type RunStop, StopController } from "../control/stop.ts";
import { driveJob, errorStop } from "../drive/drive-job.ts";
import { jobResult } from "../drive/job-result.ts";
import { issueAssignment } from "../input/assignment.ts";
import { awaitingMerge } from "./chain.ts";
import { CLAIM_MS, type ClaimRemote, claimStory, type IssueClaim, remoteRefs } from "./claims.ts";
import { type Triage, triage } from "./ready-issues.ts";
import { trackerAt } from "./tracker-at.ts";
import {
  closeWorkspace,
  openDraft,
  openWorkspace,
  type Workspace,
  workspaceFor,
} from "./workspace.ts";

const RENEWALS_PER_CLAIM = 3;

interface ClaimedStory {
  job: Job;
  workspace: Workspace;
  claim: IssueClaim;
}

export const storyWorkspace = (home: string, issue: number | "*"): Workspace =>
  workspaceFor(home, `issue-${issue}`);

async function claimRemoteOf({ home, settings }: SavedRun): Promise<ClaimRemote> {
  const remote = settings.push ? usualRemote(await listRemotes(home)) : undefined;
  return { root: home, remote: remote || "." };
}

/**
 * Returns a function that says whether a story already has a branch, locally or on the remote. The
 * branch keeps the story from being redone after its claim is released.
 */
async function existingBranchCheck(
  claimRemote: ClaimRemote,
): Promise<(issue: number) => string | undefined> {
  const branchOf = (issue: number | "*"): string => storyWorkspace(claimRemote.root, issue).branch;
  const remotes = [...new Set([".", claimRemote.remote])];
  const found = await Promise.all(
    remotes.map((remote) => remoteRefs({ ...claimRemote, remote }, `refs/heads/${branchOf("*")}`)),
  );

  return (issue) =>
    found.some((refs) => refs.has(`refs/heads/${branchOf(issue)}`))
      ? `The branch ${branchOf(issue)} exists. Merge it, or delete it to have the issue done again.`
      : undefined;
}

/** The stories that could start now. This claims nothing. */
export async function storyBacklog(run: SavedRun): Promise<Triage> {
  const [branchReason, mergeReason] = await Promise.all([
    claimRemoteOf(run).then(existingBranchCheck),
    awaitingMerge(run),
  ]);
  const { ready, held } = await triage(run.home, {
    done: new Set(),
    reasonToHold: (issue) => branchReason(issue) ?? mergeReason(issue),
  });
  const { stories } = run.settings;
  if (stories.length === 0) return { ready, held };

  const isNamed = ({ issue }: { issue: number }): boolean => stories.includes(issue);
  const unknown = stories.filter(
    (issue) => ![...ready, ...held].some((known) => known.issue === issue),
  );
  const notReady = unknown.map((issue) => ({
    issue,
    title: "",
    reason: "It is no open issue with status:ready.",
  }));

  return { ready: ready.filter(isNamed), held: [...held.filter(isNamed), ...notReady] };
}

/** Works on a story, renewing its claim meanwhile. An error ends only this story. */
async function workStory(
  context: RunContext,
  { job, workspace, claim }: ClaimedStory,
): Promise<void> {
  const { run, watchdog } = context;
  const stopper = new StopController(watchdog.stopper);

  const renew = async (): Promise<void> => {
    // A network error does not mean that the claim is lost. The next renewal will tell.
    if (await claim.renew().catch(() => true)) return;
    stopper.stop({
      reason: "claim-lost",
      detail: "Its claim expired, and another runner has taken it.",
    });
  };

  const heartbeat = setInterval(renew, CLAIM_MS / RENEWALS_PER_CLAIM);
  try {
    await openWorkspace(context, workspace);
    if (job.session === null) await openDraft(run, workspace, job.assignment.title);
    await driveJob(context, job, stopper);
    if (!isUnfinished(job)) await closeWorkspace(run, workspace);
  } catch (cause) {
    if (isUnfinished(job)) {
      job.result = jobResult(job, { result: "terminated", ...errorStop(cause) });
    } else {
      run.notes.push(errorStop(cause).detail);
    }
  }

  clearInterval(heartbeat);
  // If the push failed, the claim is the only sign on the remote that the work exists, so keep it.
  // A claim that is not released expires by itself.
  if (job.result?.evidence?.push?.status !== "failed") await claim.release().catch(() => {});
}

async function* claimAgain(
  { run }: RunContext,
  claimRemote: ClaimRemote,
): AsyncGenerator<ClaimedStory> {
  for (const job of run.jobs.filter(isUnfinished)) {
    const issue = job.assignment.issue ?? 0;
    const claim = await claimStory(claimRemote, issue, run.id);
    if (claim) yield { job, workspace: storyWorkspace(run.home, issue), claim };
    else run.notes.push(`#${issue} is not resumed: another runner has claimed it.`);
  }
}

async function* claimReady(
  { run, watchdog }: RunContext,
  claimRemote: ClaimRemote,
): AsyncGenerator<ClaimedStory> {
  const [{ ready, held }, tracker] = await Promise.all([storyBacklog(run), trackerAt(run.home)]);
  run.notes.push(...held.map(({ issue, reason }) => `#${issue} is held back. ${reason}`));
  for (const { issue, session_type } of ready) {
    if (run.jobs.length >= run.settings.limits.max_stories || watchdog.check()) return;

    const assignment = issueAssignment(await tracker.show(issue));
    const claim = await claimStory(claimRemote, issue, run.id);
    // Another runner may have finished the story and released its claim since the backlog was read.
    if (!claim || (await existingBranchCheck(claimRemote))(issue)) {
      await claim?.release();
      run.notes.push(`#${issue} was taken by another runner.`);
      continue;
    }

    const workspace = storyWorkspace(run.home, issue);
    const job = newJob(assignment, session_type, workspace.root, workspace.branch);
    run.jobs.push(job);
    saveRun(run);
    yield { job, workspace, claim };
  }
}

/** Works on several issues at once, each in a worktree and on a branch of its own. */
export async function runStories(context: RunContext): Promise<RunStop | undefined> {
  const { run, watchdog } = context;
  const working: Promise<void>[] = [];
  const claimAll = run.jobs.length > 0 ? claimAgain : claimReady;

  try {
    for await (const story of claimAll(context, await claimRemoteOf(run))) {
      working.push(workStory(context, story));
    }
  } finally {
    await Promise.all(working);
  }

  if (working.length > 0 && !run.jobs.some(isUnfinished)) return undefined;
  return watchdog.stopper.stopped() ?? undefined;
}
