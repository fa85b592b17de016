import { unreachable } from "../errors/causes.ts";
import type { CloseEvent, FlowEvent, JournalEntry, SessionEvent } from "./events.ts";
import { applyTaskEvent, isTaskEvent, takeBackOffers } from "./fold-task.ts";
import { freshCheckpoint, freshReview, initialState, newTaskState } from "./initial-state.ts";
import { isRevisable, tasksIn } from "./select.ts";
import type { SessionState } from "./state.ts";

function applyPlan(state: SessionState, plan: Extract<FlowEvent, { type: "plan-submitted" }>, at: string): void {
  const replaced = new Map([...state.tasks].filter(([, known]) => isRevisable(known)));
  for (const id of replaced.keys()) state.tasks.delete(id);
  for (const task of plan.tasks) {
    state.tasks.set(task.id, { ...(replaced.get(task.id) ?? newTaskState(task)), task, status: "pending" });
  }
  const standsIn = new Set([...state.tasks.values()].flatMap(({ task }) => task.replaces ?? []));
  for (const [id, entry] of state.tasks) entry.replaced = standsIn.has(id);
  state.waves = structuredClone(plan.waves);
  state.goal = plan.goal;
  state.express = plan.express;
  state.unapproved = plan.unapproved;
  state.plannedAt = at;
  state.workWithheld = false;
  // Whatever it was about is asked again if the new plan has not settled it.
  state.question = null;
}

function applyEvent(state: SessionState, event: FlowEvent | CloseEvent, at: string): void {
  const { ownership } = state;
  switch (event.type) {
    case "started":
      return;
    case "type-chosen":
      state.pinned = { ...state.pinned, sessionType: event.sessionType };
      return;
    case "baseline-ended":
      state.baseline = event.run;
      return;
    case "baseline-decided":
      state.baselineAccepted = event.accepted;
      return;
    case "plan-submitted":
      applyPlan(state, event, at);
      return;
    case "approved":
      state.approved = new Map([...state.tasks].map(([id, { task }]) => [id, task]));
      state.unapproved = [];
      return;
    case "inspected":
      state.checkpoint.inspection = event.inspection;
      if (!event.inspection.overwritten?.length) state.agentsBegan = null;
      state.deviations = event.inspection.integrity.deviations;
      return;
    case "gate-ended":
      state.checkpoint.gate = event.run;
      state.gates.push({ wave: state.wave, run: event.run, at });
      return;
    case "checks-reset":
      state.checkpoint = freshCheckpoint();
      return;
    case "repair-started":
      state.repairs++;
      return;
    case "checks-returned":
      state.checksReturned = true;
      return;
    case "weakenings-excused":
      for (const key of event.keys) state.excused.add(key);
      return;
    case "review-answered":
      state.review.fix = event.fix;
      return;
    case "review-settled":
      state.review.settled = true;
      return;
    case "room-measured":
      state.room = event.agents;
      return;
    case "wave-ended":
      state.checksReturned = false;
      state.review = freshReview();
      state.wave++;
      state.repairs = 0;
      state.checkpoint = freshCheckpoint();
      return;
    case "stop-passed":
      state.stops.set(event.slot, { visit: event.visit, notes: event.notes });
      return;
    case "asked":
      state.question = event.question;
      state.askedAt = at;
      state.questions++;
      if (event.question.topic.kind === "red" && state.closing) {
        state.closing = null;
        state.unseen = { error: null };
      }
      return;
    case "answered":
      if (state.question?.id === event.question) state.question = null;
      state.unseen = null;
      return;
    case "files-adopted":
      for (const path of event.paths) {
        ownership.adopted.add(path);
        ownership.left.delete(path);
        if (event.whole) ownership.whole.add(path);
      }
      return;
    case "files-left":
      for (const path of event.paths) {
        ownership.left.add(path);
        ownership.userVersions.set(path, event.tree);
        if (event.stray) ownership.strayed.add(path);
      }
      return;
    case "undo-chosen":
      state.undoing = event.versions;
      return;
    case "files-put-back":
      state.undone.push({ snapshot: event.snapshot, files: state.undoing.map(({ path }) => path) });
      state.undoing = [];
      // Whatever writes them again now is no agent, and asking about it anew might never end.
      state.agentsBegan = null;
      state.checkpoint = freshCheckpoint();
      return;
    case "files-withheld":
      for (const path of event.paths) ownership.withheld.add(path);
      return;
    case "branch-accepted":
      state.branch = event.branch;
      return;
    case "work-withheld":
      state.workWithheld = true;
      return;
    case "chore-failed":
      state.unseen = { error: event.error };
      // Once a commit may exist, the close has to be finished rather than begun again.
      if (!state.closing?.parent && !state.commit) state.closing = null;
      return;
    case "outcome-seen":
      state.unseen = null;
      return;
    case "autopilot-joined":
      state.autopilotRun = event.run;
      return;
    case "usage-recorded":
      state.spending.push(event.spending);
      return;
    case "paused":
      state.paused = true;
      if (!state.closing?.parent && !state.commit) state.closing = null;
      return;
    case "host-changed":
      state.host = event.host;
      state.solo = event.solo;
      return;
    case "resumed":
      state.paused = false;
      if (event.conversation === null || event.conversation === state.conversation) return;
      // Agents belong to the conversation that launched them.
      takeBackOffers(tasksIn(state, "offered", "running"));
      state.conversation = event.conversation;
      return;
    case "close-requested":
      if (state.closing) {
        state.closing.request = event.request;
        return;
      }
      state.closing = { request: event.request, at, moves: 0, parent: null };
      state.checkpoint = freshCheckpoint();
      state.question = null;
      state.paused = false;
      return;
    case "rechecked":
      state.checkpoint.recheck = { tree: event.tree, results: event.results };
      return;
    case "tree-moved":
      if (state.closing) Object.assign(state.closing, { moves: state.closing.moves + 1, parent: null });
      state.checkpoint = freshCheckpoint();
      return;
    case "commit-started":
      if (state.closing) state.closing.parent = event.parent;
      return;
    case "commit-undone":
      if (state.closing) state.closing.parent = null;
      return;
    case "committed":
      state.commit = event.commit;
      return;
    case "pushed":
      state.push = event.result;
      state.mirror = event.mirror;
      return;
    case "issues-taken":
      // After a kill they are read again, by then as in progress.
      for (const { issue, was } of event.issues) if (!state.takenIssues.has(issue)) state.takenIssues.set(issue, was);
      return;
    case "issues-filed":
      state.filed = event.filed;
      return;
    case "ended":
      state.ended = {
        outcome: event.outcome,
        at,
        keptAt: event.keptAt ?? null,
        rescued: event.rescued,
        notes: event.notes,
      };
      return;
    default:
      unreachable(event);
  }
}

/** Advances a state in place, which keeps a long journal linear to read. */
export function apply(state: SessionState, event: SessionEvent, at: string): void {
  if (state.ended) return;
  state.entries++;
  state.updatedAt = at;
  if (isTaskEvent(event)) applyTaskEvent(state, event);
  else applyEvent(state, event, at);
}

/** The state after a journal's entries; undefined where the session never started. */
export function fold(entries: readonly JournalEntry[]): SessionState | undefined {
  const [first, ...rest] = entries;
  if (first?.type !== "started") return undefined;
  const state = initialState(first.pinned, first.conversation, first.at);
  for (const entry of rest) apply(state, entry, entry.at);
  return state;
}
