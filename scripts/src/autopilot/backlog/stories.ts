import { listRemotes, usualRemote } from "../../git/remotes.ts";
import type { RunContext } from "../control/context.ts";
import { isUnfinished, type Job, newJob, type SavedRun, saveRun } from "../control/saved-run.ts";
import { Brake, type RunStop } from "../control/stop.ts";
import { driveJob, errorStop } from "../drive/drive-job.ts";
import { jobResult } from "../drive/job-result.ts";
import { issueAssignment } from "../input/assignment.ts";
import { awaitingMerge } from "./chain.ts";
import { type Arbiter, CLAIM_MS, claimStory, type IssueClaim, remoteRefs } from "./claims.ts";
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

interface Claimed {
  job: Job;
  workspace: Workspace;
  claim: IssueClaim;
}

export const storyWorkspace = (home: string, issue: number | "*"): Workspace =>
  workspaceFor(home, `issue-${issue}`);

async function arbiterOf({ home, settings }: SavedRun): Promise<Arbiter> {
  return { root: home, remote: (settings.push && usualRemote(await listRemotes(home))) || "." };
}

/** Says which stories have a branch, here or on the remote. It outlasts the claim, until the work is merged. */
async function branchHolder(arbiter: Arbiter): Promise<(issue: number) => string | undefined> {
  const branchOf = (issue: number | "*"): string => storyWorkspace(arbiter.root, issue).branch;
  const remotes = [...new Set([".", arbiter.remote])];
  const found = await Promise.all(
    remotes.map((remote) => remoteRefs({ ...arbiter, remote }, `refs/heads/${branchOf("*")}`)),
  );

  return (issue) =>
    found.some((refs) => refs.has(`refs/heads/${branchOf(issue)}`))
      ? `The branch ${branchOf(issue)} exists. Merge it, or delete it to have the issue done again.`
      : undefined;
}

/** The stories that could start now. Asking changes nothing. */
export async function storyBacklog(run: SavedRun): Promise<Triage> {
  const [branched, chained] = await Promise.all([
    arbiterOf(run).then(branchHolder),
    awaitingMerge(run),
  ]);
  const { ready, held } = await triage(run.home, {
    done: new Set(),
    hold: (issue) => branched(issue) ?? chained(issue),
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

/** Works on a story while its claim is kept alive. Whatever goes wrong ends this story alone. */
async function workStory(context: RunContext, { job, workspace, claim }: Claimed): Promise<void> {
  const { run, watch } = context;
  const brake = new Brake(watch.brake);

  const renew = async (): Promise<void> => {
    // A renewal that does not reach the remote is no loss yet: the next one tells.
    if (await claim.renew().catch(() => true)) return;
    brake.pull({
      reason: "claim-lost",
      detail: "Its claim expired, and another runner has taken it.",
    });
  };

  const heartbeat = setInterval(renew, CLAIM_MS / RENEWALS_PER_CLAIM);
  try {
    await openWorkspace(context, workspace);
    if (job.session === null) await openDraft(run, workspace, job.assignment.title);
    await driveJob(context, job, brake);
    if (!isUnfinished(job)) await closeWorkspace(run, workspace);
  } catch (cause) {
    if (isUnfinished(job)) {
      job.result = jobResult(job, { result: "terminated", ...errorStop(cause) });
    } else {
      run.notes.push(errorStop(cause).detail);
    }
  }

  clearInterval(heartbeat);
  // Work that did not reach the remote has only its claim to show for it there. A claim that stays expires.
  if (job.result?.evidence?.push?.status !== "failed") await claim.release().catch(() => {});
}

async function* claimAgain({ run }: RunContext, arbiter: Arbiter): AsyncGenerator<Claimed> {
  for (const job of run.jobs.filter(isUnfinished)) {
    const issue = job.assignment.issue ?? 0;
    const claim = await claimStory(arbiter, issue, run.id);
    if (claim) yield { job, workspace: storyWorkspace(run.home, issue), claim };
    else run.notes.push(`#${issue} is not resumed: another runner has claimed it.`);
  }
}

async function* claimReady({ run, watch }: RunContext, arbiter: Arbiter): AsyncGenerator<Claimed> {
  const [{ ready, held }, tracker] = await Promise.all([storyBacklog(run), trackerAt(run.home)]);
  run.notes.push(...held.map(({ issue, reason }) => `#${issue} is held back. ${reason}`));
  for (const { issue, session_type } of ready) {
    if (run.jobs.length >= run.settings.limits.max_stories || watch.check()) return;

    const assignment = issueAssignment(await tracker.show(issue));
    const claim = await claimStory(arbiter, issue, run.id);
    // Another runner may have done the story, and let go of it, since the backlog was read.
    if (!claim || (await branchHolder(arbiter))(issue)) {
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
  const { run, watch } = context;
  const working: Promise<void>[] = [];
  const claimAll = run.jobs.length > 0 ? claimAgain : claimReady;

  try {
    for await (const story of claimAll(context, await arbiterOf(run))) {
      working.push(workStory(context, story));
    }
  } finally {
    await Promise.all(working);
  }

  return working.length > 0 && !run.jobs.some(isUnfinished)
    ? undefined
    : (watch.brake.stopped() ?? undefined);
}
