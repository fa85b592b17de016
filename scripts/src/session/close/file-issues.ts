import type { Filed, FiledIssue } from "../../engine/events.ts";
import { issuesToClose, levelOfResult, remainderOf } from "../../engine/evidence.ts";
import { closeOf, deliveryOf } from "../../engine/phase.ts";
import { finishedIssues, plannedOnly, tasksIn } from "../../engine/select.ts";
import type { SessionState, TaskState } from "../../engine/state.ts";
import { defaultBranch } from "../../git/default-branch.ts";
import { gitIfAny } from "../../git/git.ts";
import { commandsOf, statementsOf } from "../../plan/types.ts";
import { codeSpan } from "../../text/markdown.ts";
import { describeCheckbox } from "../../tracker/checkboxes.ts";
import type { TrackerClient } from "../../tracker/client.ts";
import { openTracker } from "../../tracker/open-tracker.ts";
import { pullRequestEnds } from "../../tracker/pull-request-ends.ts";
import {
  carryoverWrites,
  evidenceWrites,
  pullRequestWrites,
  releaseWrites,
} from "../../tracker/session-writes.ts";
import { unsentNotes } from "../../tracker/unsent-notes.ts";
import type { TrackerWrite, WriteOutcome } from "../../tracker/write.ts";
import { verdictsOn } from "../steps/review-summary.ts";
import { describeGate, restoreCommand } from "../steps/summary.ts";
import { sessionVerdict, verdictMarkdown } from "../steps/verdict.ts";

const MAX_EARLIER_COMMITS = 50;

async function carryoverOf(
  tracker: TrackerClient,
  state: SessionState,
  entry: TaskState,
): Promise<TrackerWrite[]> {
  const { task, giveUp, report, lastParked: parked, results, failure, tripped } = entry;
  const passed = new Set(results.filter((result) => result.passed).map(({ run }) => run));
  const done = [...passed].map((run) => `Passed: ${codeSpan(run)}`);
  if (report?.note) done.unshift(`The agent's account, not verified: ${report.note}`);

  const notPassed = commandsOf(task).filter((run) => !passed.has(run));
  const remaining = [...notPassed.map((run) => `${codeSpan(run)} passes`), ...statementsOf(task)];
  const original = task.issue === null ? undefined : await tracker.get(task.issue);

  return carryoverWrites({
    sessionId: state.pinned.id,
    taskId: task.id,
    title: task.title,
    reason: giveUp?.reason ?? "",
    done: done.join("\n\n"),
    remaining,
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
  const passed = tasksIn(state, "passed");
  const verdicts = verdictsOn(state);

  // Whether the work has reached the default branch. A local tracker's issue is changed in the
  // commit itself, so it goes wherever the work does.
  const landed = tracker.inRepo || (push?.status === "pushed" && push.branch === base);

  return finishedIssues(state).flatMap((issue) => {
    const { boxes = [], idle = [] } = remainderOf(state, issue) ?? {};
    return evidenceWrites({
      sessionId: pinned.id,
      issue,
      commit: tracker.inRepo ? null : (commit?.id ?? null),
      tasks: passed
        .filter(({ task }) => task.issue === issue)
        .map(({ task, results }) => ({
          title: task.title,
          accept: [
            ...results.map((result) => ({
              run: result.run,
              level: levelOfResult(result),
              untried: result.untried,
            })),
            ...statementsOf(task).map((says, at) => ({
              says,
              met: verdicts.get(`${task.id}#${at + 1}`)?.met,
            })),
          ],
        })),
      remaining: [
        ...boxes.map((box) => `Checkbox ${describeCheckbox(box)}`),
        ...idle.map((id) => `Task ${id} changed no file.`),
      ],
      gate: describeGate(state, checkpoint.gate),
      landed,
    });
  });
}

/**
 * Gives their earlier status back to issues that are neither finished nor carried over, as when a
 * revision dropped their tasks.
 */
function releasesOf(state: SessionState, carried: TaskState[]): TrackerWrite[] {
  const settled = new Set([...finishedIssues(state), ...carried.map(({ task }) => task.issue)]);
  const unsettled = [...state.takenIssues].filter(([issue]) => !settled.has(issue));
  // The comment with the evidence says why a partly done issue stays open.
  const partlyDone = [...state.takenIssues].filter(
    ([issue]) => finishedIssues(state).includes(issue) && remainderOf(state, issue),
  );
  return [
    ...releaseWrites(state.pinned.id, unsettled),
    ...releaseWrites(state.pinned.id, partlyDone).filter(({ kind }) => kind === "status"),
  ];
}

/** A pull request covers the whole branch, so it lists the commits before this session's too. */
async function earlierCommits(root: string, state: SessionState, base: string): Promise<string> {
  const range = `refs/remotes/${base}..${deliveryOf(state)?.commit.id}^`;
  // The "." pathspec leaves out empty commits.
  const log = await gitIfAny(root, [
    "log",
    "--no-merges",
    `--max-count=${MAX_EARLIER_COMMITS}`,
    "--format=- %s",
    range,
    "--",
    ".",
  ]);

  return log ? `\n\nEarlier on this branch, newest first:\n${log}` : "";
}

/** The writes that open the pull request, or a note on why none is opened. */
async function pullRequestOf(root: string, state: SessionState): Promise<TrackerWrite[] | string> {
  const { pinned } = state;
  const push = deliveryOf(state)?.push;
  const request = closeOf(state)?.request;
  const wanted = request?.pullRequest;
  if (!wanted || !push) return [];
  if (push.status !== "pushed" || !push.branch) {
    return "No pull request was opened, because the branch was not pushed.";
  }

  const { base, baseRemote, fork } = await pullRequestEnds(root, push.remote ?? "origin");
  if (!base || (base === push.branch && !fork)) {
    return `No pull request was opened: ${push.branch} is the default branch, or none is known.`;
  }

  const list = (tasks: TaskState[]): string =>
    plannedOnly(tasks)
      .map(({ task }) => `- ${task.title}`)
      .join("\n") || "Nothing.";

  const earlier = await earlierCommits(root, state, `${baseRemote}/${base}`);
  const body = [
    `Done:\n${list(tasksIn(state, "passed"))}`,
    `Carried over:\n${list(tasksIn(state, "carried"))}`,
    verdictMarkdown(sessionVerdict(state)),
    `Gate: ${describeGate(state, state.checkpoint.gate)}${earlier}`,
  ].join("\n\n");

  return pullRequestWrites({
    sessionId: pinned.id,
    branch: push.branch,
    base,
    title: (request.message ?? state.message)?.split("\n")[0] || (state.goal ?? push.branch),
    body,
    closes: issuesToClose(state),
    draft: wanted === "draft",
    fork,
  });
}

/**
 * Tells the tracker what was finished and what was not. Every write happens once, however often
 * this runs.
 */
export async function fileIssues(root: string, state: SessionState): Promise<Filed> {
  const [tracker, base] = await Promise.all([
    openTracker(root, state.pinned.config),
    defaultBranch(root, deliveryOf(state)?.push?.remote ?? undefined),
  ]);

  const carried = plannedOnly(tasksIn(state, "carried"));
  const carryover = await Promise.all(carried.map((entry) => carryoverOf(tracker, state, entry)));
  const pullRequest = await pullRequestOf(root, state);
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

  // Earlier writes that did not get through, such as those of `go`, are first reported here.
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
