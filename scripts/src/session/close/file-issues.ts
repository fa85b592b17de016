import type { Filed, FiledIssue } from "../../engine/events.ts";
import { closeOf, deliveryOf } from "../../engine/phase.ts";
import { finishedIssues, plannedOnly, tasksIn } from "../../engine/select.ts";
import type { SessionState, TaskState } from "../../engine/state.ts";
import { defaultBranch } from "../../git/default-branch.ts";
import { gitIfAny } from "../../git/git.ts";
import { commandsOf, statementsOf } from "../../plan/types.ts";
import { codeSpan } from "../../text/markdown.ts";
import type { TrackerClient } from "../../tracker/client.ts";
import { openTracker } from "../../tracker/open-tracker.ts";
import {
  carryoverWrites,
  evidenceWrites,
  pullRequestWrites,
  releaseWrites,
} from "../../tracker/session-writes.ts";
import { unsentNotes } from "../../tracker/unsent-notes.ts";
import type { TrackerWrite, WriteOutcome } from "../../tracker/write.ts";
import { describeGate, restoreCommand } from "../steps/summary.ts";

const MOST_EARLIER = 50;

async function carryoverOf(
  tracker: TrackerClient,
  state: SessionState,
  entry: TaskState,
): Promise<TrackerWrite[]> {
  const { task, giveUp, report, lastParked: parked, results, failure, tripped } = entry;
  const passed = new Set(results.flatMap(({ run, passed }) => (passed ? run : [])));
  const original = task.issue === null ? undefined : await tracker.get(task.issue);

  return carryoverWrites({
    sessionId: state.pinned.id,
    taskId: task.id,
    title: task.title,
    reason: giveUp?.reason ?? "",
    done: [
      report?.note && `The agent's account, not verified: ${report.note}`,
      ...[...passed].map((run) => `Passed: ${codeSpan(run)}`),
    ]
      .filter(Boolean)
      .join("\n\n"),
    remaining: [
      ...commandsOf(task).flatMap((run) => (passed.has(run) ? [] : `${codeSpan(run)} passes`)),
      ...statementsOf(task),
    ],
    brief: task.brief,
    failure,
    parked: parked && { ...parked, restore: restoreCommand(parked) },
    original: task.issue === null ? null : { number: task.issue, labels: original?.labels ?? [] },
    ...(tripped && { automatic: "SPIRAL" }),
    ...(giveUp?.urgent && { priority: "high" }),
  });
}

function evidenceOf(
  tracker: TrackerClient,
  state: SessionState,
  base: string | undefined,
): TrackerWrite[] {
  const { checkpoint, pinned } = state;
  const { push, commit } = deliveryOf(state) ?? {};
  // A local issue changes in the commit itself, so it lands wherever the commit does.
  const landed = tracker.inRepo || (push?.status === "pushed" && push.branch === base);

  return finishedIssues(state).flatMap((issue) =>
    evidenceWrites({
      sessionId: pinned.id,
      issue,
      commit: tracker.inRepo ? null : (commit?.id ?? null),
      tasks: tasksIn(state, "passed").flatMap(({ task }) => (task.issue === issue ? task : [])),
      gate: describeGate(state, checkpoint.gate),
      landed,
    }),
  );
}

/** Issues that get neither evidence nor a carryover, as when a revision dropped their tasks. */
function releasesOf(state: SessionState, carried: TaskState[]): TrackerWrite[] {
  const settled = new Set([...finishedIssues(state), ...carried.map(({ task }) => task.issue)]);
  const undone = [...state.takenIssues].filter(([issue]) => !settled.has(issue));
  return releaseWrites(state.pinned.id, undone);
}

/** The request covers the whole branch, so the commits before this session's are named too. */
async function earlierCommits(root: string, state: SessionState, base: string): Promise<string> {
  const { push, commit } = deliveryOf(state) ?? {};
  const range = `refs/remotes/${push?.remote}/${base}..${commit?.id}^`;
  // The path leaves out empty commits.
  const log = await gitIfAny(root, [
    "log",
    "--no-merges",
    `--max-count=${MOST_EARLIER}`,
    "--format=- %s",
    range,
    "--",
    ".",
  ]);

  return log ? `\n\nEarlier on this branch, newest first:\n${log}` : "";
}

async function pullRequestOf(
  root: string,
  state: SessionState,
  base: string | undefined,
): Promise<TrackerWrite[] | string> {
  const { pinned } = state;
  const push = deliveryOf(state)?.push;
  const request = closeOf(state)?.request;
  const wanted = request?.pullRequest;
  if (!wanted || !push) return [];
  if (push.status !== "pushed" || !push.branch) {
    return "No pull request was opened, because the branch was not pushed.";
  }
  if (!base || base === push.branch) {
    return `No pull request was opened: ${push.branch} is the default branch, or none is known.`;
  }

  const list = (tasks: TaskState[]): string =>
    plannedOnly(tasks)
      .map(({ task }) => `- ${task.title}`)
      .join("\n") || "Nothing.";

  return pullRequestWrites({
    sessionId: pinned.id,
    branch: push.branch,
    base,
    title: request.message?.split("\n")[0] || (state.goal ?? push.branch),
    body: `Done:\n${list(tasksIn(state, "passed"))}\n\nCarried over:\n${list(tasksIn(state, "carried"))}\n\nGate: ${describeGate(state, state.checkpoint.gate)}${await earlierCommits(root, state, base)}`,
    closes: finishedIssues(state),
    draft: wanted === "draft",
  });
}

/** Tells the tracker what was finished and what was not. Every write happens once, however often this runs. */
export async function fileIssues(root: string, state: SessionState): Promise<Filed> {
  const [tracker, base] = await Promise.all([
    openTracker(root, state.pinned.config),
    defaultBranch(root, deliveryOf(state)?.push?.remote ?? undefined),
  ]);
  const carried = plannedOnly(tasksIn(state, "carried"));
  const carryover = await Promise.all(carried.map((entry) => carryoverOf(tracker, state, entry)));
  const pullRequest = await pullRequestOf(root, state, base);
  const pullWrites = typeof pullRequest === "string" ? [] : pullRequest;
  const outcomes = await tracker.submit([
    ...carryover.flat(),
    ...evidenceOf(tracker, state, base),
    ...releasesOf(state, carried),
    ...pullWrites,
  ]);

  const outcomeOf = (writes: TrackerWrite[] | undefined): WriteOutcome | undefined =>
    outcomes.find(({ key }) => key === writes?.[0]?.key);
  const issues = carried.map(({ task }, at): FiledIssue => {
    const outcome = outcomeOf(carryover[at]);
    return {
      task: task.id,
      issue: outcome?.number ?? null,
      url: outcome?.url ?? null,
      status: outcome?.status ?? "queued",
    };
  });

  // What `go` could not write is first told here.
  const earlier = tracker
    .waiting()
    .filter(({ key, status }) => status === "queued" || key.startsWith(`${state.pinned.id}/`));
  const notes = [
    ...(outcomes.length > 0 ? tracker.notes : []),
    ...unsentNotes([...outcomes, ...earlier]),
    ...(typeof pullRequest === "string" ? [pullRequest] : []),
  ];

  return { issues, pullRequest: outcomeOf(pullWrites)?.url ?? null, notes: [...new Set(notes)] };
}
