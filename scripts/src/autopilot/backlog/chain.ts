import { existsSync } from "node:fs";
import { gitIfAny } from "../../git/git.ts";
import { percent } from "../../learning/rates.ts";
import { count } from "../../text/phrases.ts";
import type { RunContext } from "../control/context.ts";
import type { JobResult } from "../control/saved-run.ts";
import { isUnfinished, type Job, listRuns, newJob, type SavedRun } from "../control/saved-run.ts";
import type { RunStop } from "../control/stop.ts";
import { driveJob } from "../drive/drive-job.ts";
import { issueAssignment } from "../input/assignment.ts";
import { type Story, type Triage, triage } from "./ready-issues.ts";
import { trackerAt } from "./tracker-at.ts";
import {
  closeWorkspace,
  openDraft,
  openWorkspace,
  type Workspace,
  workspaceFor,
} from "./workspace.ts";

const MAX_CARRYOVER = 0.5;

const workspaceOf = ({ home, id }: SavedRun): Workspace => workspaceFor(home, `autopilot-${id}`);

/**
 * Returns a function that says whether an earlier run's work on an issue is on an unmerged branch.
 * The tracker, as this checkout sees it, may still show such an issue as ready.
 */
export async function awaitingMerge({
  home,
  id,
}: SavedRun): Promise<(issue: number) => string | undefined> {
  const args = [
    "for-each-ref",
    "--no-merged=HEAD",
    "--format=%(refname:lstrip=2)",
    "refs/heads/wavegate/",
  ];

  const unmerged = ((await gitIfAny(home, args)) ?? "").split(/\r?\n/);
  const jobs = listRuns(home)
    .filter((other) => other.id !== id)
    .flatMap((other) => other.jobs);
  const waiting = jobs.filter(
    ({ branch, result }) => branch && result?.evidence?.commit && unmerged.includes(branch),
  );

  return (issue) => {
    const branch = waiting.find(({ assignment }) => assignment.issue === issue)?.branch;
    return branch ? `Its work waits to be merged, on ${branch}.` : undefined;
  };
}

/** What the run could take next, as seen from `root`. */
export async function chainBacklog(run: SavedRun, root: string): Promise<Triage> {
  const reasonFromOtherRuns = await awaitingMerge(run);
  const passed = run.jobs.filter(({ result }) => result?.result === "pass");
  const tried = run.jobs.flatMap(({ assignment, result }) => [
    assignment,
    ...(result?.evidence?.carried ?? []),
  ]);

  return triage(root, {
    done: new Set(
      passed.map(({ assignment }) => assignment.issue).filter((issue) => issue !== null),
    ),
    reasonToHold: (issue) =>
      tried.some((work) => work.issue === issue)
        ? "This run has tried it."
        : reasonFromOtherRuns(issue),
  });
}

export function lowConfidenceStop(
  { settings }: SavedRun,
  { issue, confidence, rationale }: Story,
): RunStop | undefined {
  const threshold = settings.limits.confidence_threshold;
  if (confidence >= threshold) return undefined;
  const detail = `The mode selector's confidence for #${issue} is ${confidence}, under ${threshold}. ${rationale}`;
  return {
    reason: "low-confidence-fallback",
    detail: `${detail} Hold this session yourself: /wavegate:session`,
  };
}

/**
 * Whether a session's result stops the chain. An unfinished session does so only if it carried over
 * too many of its tasks.
 */
function stopAfter({ reason, detail, evidence, issue }: JobResult): RunStop | undefined {
  if (reason === null) return undefined;
  if (reason !== "unfinished") {
    return {
      reason: reason === "no-valid-plan" ? "failed-wave" : reason,
      detail: `#${issue}: ${detail}`,
    };
  }

  const carried = evidence?.carried.length ?? 0;
  const passed = evidence?.passed.length ?? 0;
  const share = passed > 0 ? carried / (carried + passed) : 1;
  if (share <= MAX_CARRYOVER) return undefined;

  return {
    reason: "carryover-too-high",
    detail: `#${issue} carried over ${percent(share)} of its tasks.`,
  };
}

/** The next job, or the reason to stop. Undefined once the backlog is empty. */
async function nextJob(
  context: RunContext,
  sessionsRun: number,
): Promise<Job | RunStop | undefined> {
  const { run, watchdog } = context;
  const workspace = workspaceOf(run);
  const { root, branch } = workspace;
  const maxSessions = run.settings.limits.max_sessions;
  if (sessionsRun >= maxSessions) {
    return {
      reason: "max-sessions-reached",
      detail: `It has held its ${count(maxSessions, "session")}.`,
    };
  }

  if (run.jobs.length > 0) await openWorkspace(context, workspace);
  const [story] = (await chainBacklog(run, existsSync(root) ? root : run.home)).ready;
  const stop = watchdog.check() ?? (story && lowConfidenceStop(run, story));
  if (stop || !story) return stop;

  await openWorkspace(context, workspace);
  if (run.jobs.length === 0) await openDraft(run, workspace, story.title);

  const tracker = await trackerAt(root);
  const assignment = issueAssignment(await tracker.show(story.issue));
  const job = newJob(assignment, story.session_type, root, branch);
  run.jobs.push(job);

  return job;
}

/** Runs one session after another on the run's own branch, each building on the last. */
export async function runChain(context: RunContext): Promise<RunStop | undefined> {
  const { run, watchdog } = context;
  let stop: RunStop | undefined;
  if (run.jobs.some(isUnfinished)) await openWorkspace(context, workspaceOf(run));

  for (let sessionsRun = 0; !stop; sessionsRun++) {
    const next =
      watchdog.check() ?? run.jobs.find(isUnfinished) ?? (await nextJob(context, sessionsRun));
    if (!next) break;
    stop = "reason" in next ? next : stopAfter(await driveJob(context, next));
  }

  if (!run.jobs.some(isUnfinished)) await closeWorkspace(run, workspaceOf(run));
  return stop;
}
