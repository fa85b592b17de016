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

const MOST_CARRYOVER = 0.5;

const workspaceOf = ({ home, id }: SavedRun): Workspace => workspaceFor(home, `autopilot-${id}`);

/** Issues that earlier runs worked on, on branches that are not merged. This checkout's tracker may not know. */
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
  const jobs = listRuns(home).flatMap((other) => (other.id === id ? [] : other.jobs));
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
  const elsewhere = await awaitingMerge(run);
  const passed = run.jobs.filter(({ result }) => result?.result === "pass");
  const tried = run.jobs.flatMap(({ assignment, result }) => [
    assignment,
    ...(result?.evidence?.carried ?? []),
  ]);

  return triage(root, {
    done: new Set(passed.flatMap(({ assignment }) => assignment.issue ?? [])),
    hold: (issue) =>
      tried.some((work) => work.issue === issue) ? "This run has tried it." : elsewhere(issue),
  });
}

export function lowConfidence(
  { settings }: SavedRun,
  { issue, confidence, rationale }: Story,
): RunStop | undefined {
  const least = settings.limits.confidence_threshold;
  if (confidence >= least) return undefined;
  const detail = `The mode selector's confidence for #${issue} is ${confidence}, under ${least}. ${rationale}`;
  return {
    reason: "low-confidence-fallback",
    detail: `${detail} Hold this session yourself: /wavegate:session`,
  };
}

/** The switches that a session's result can trip. */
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
  if (share <= MOST_CARRYOVER) return undefined;

  return {
    reason: "carryover-too-high",
    detail: `#${issue} carried over ${percent(share)} of its tasks.`,
  };
}

/** The next session's job, or why there is none. Undefined once the backlog is done. */
async function nextJob(context: RunContext, held: number): Promise<Job | RunStop | undefined> {
  const { run, watch } = context;
  const workspace = workspaceOf(run);
  const { root, branch } = workspace;
  const most = run.settings.limits.max_sessions;
  if (held >= most) {
    return { reason: "max-sessions-reached", detail: `It has held its ${count(most, "session")}.` };
  }

  if (run.jobs.length > 0) await openWorkspace(context, workspace);
  const [story] = (await chainBacklog(run, existsSync(root) ? root : run.home)).ready;
  const stop = watch.check() ?? (story && lowConfidence(run, story));
  if (stop || !story) return stop;

  await openWorkspace(context, workspace);
  if (run.jobs.length === 0) await openDraft(run, workspace, story.title);
  const job = newJob(
    issueAssignment(await (await trackerAt(root)).show(story.issue)),
    story.session_type,
    root,
    branch,
  );
  run.jobs.push(job);

  return job;
}

/** Holds one session after another on the run's own branch, each building on the last. */
export async function runChain(context: RunContext): Promise<RunStop | undefined> {
  const { run, watch } = context;
  let stop: RunStop | undefined;
  if (run.jobs.some(isUnfinished)) await openWorkspace(context, workspaceOf(run));

  for (let held = 0; !stop; held++) {
    const next = watch.check() ?? run.jobs.find(isUnfinished) ?? (await nextJob(context, held));
    if (!next) break;
    stop = "reason" in next ? next : stopAfter(await driveJob(context, next));
  }

  if (!run.jobs.some(isUnfinished)) await closeWorkspace(run, workspaceOf(run));
  return stop;
}
