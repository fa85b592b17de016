import { unreachable } from "../errors/causes.ts";
import { withScreens } from "../gate/screens/screens-plan.ts";
import type { CloseEvent, FlowEvent, JournalEntry, SessionEvent } from "./events.ts";
import { applyWorkflowEvent, isWorkflowEvent } from "./fold-steps.ts";
import { applyTaskEvent, isTaskEvent, markOffered } from "./fold-task.ts";
import { freshCheckpoint, freshReview, initialState, newTaskState } from "./initial-state.ts";
import { hasEnded, isClosing, nextPhase } from "./phase.ts";
import { activeTasks, allTasks, isRevisable } from "./select.ts";
import type { SessionState } from "./state.ts";

function applyPlan(
  state: SessionState,
  plan: Extract<FlowEvent, { type: "plan-submitted" }>,
  at: string,
): void {
  // The plan's tasks take the place of all revisable ones. One that stays keeps its history.
  const revisable = new Map([...state.tasks].filter(([, entry]) => isRevisable(entry)));
  for (const id of revisable.keys()) state.tasks.delete(id);
  for (const task of plan.tasks) {
    const entry = revisable.get(task.id) ?? newTaskState(task);
    state.tasks.set(task.id, { ...entry, task, status: "pending" });
  }

  const replacedIds = new Set(allTasks(state).flatMap(({ task }) => task.replaces ?? []));
  for (const [id, entry] of state.tasks) entry.replaced = replacedIds.has(id);

  state.waves = structuredClone(plan.waves);
  state.goal = plan.goal;
  state.message = plan.message ?? null;
  state.express = plan.express;
  state.unapproved = plan.unapproved;
  state.plannedAt = at;
  state.planReview.isCurrent = false;
  state.workWithheld = false;

  // An open question is dropped. It is asked again if the new plan has not settled it.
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

    case "baseline-reset":
      state.pinned = { ...state.pinned, gate: event.gate ?? state.pinned.gate };
      state.baseline = null;
      state.baselineAccepted = null;
      state.baselineResets++;
      if (event.gate) state.checkpoint = freshCheckpoint();
      return;

    case "screens-accepted": {
      const gate = withScreens(state.pinned.gate, { accepted: event.hashes });
      state.pinned = { ...state.pinned, gate };
      return;
    }

    case "diff-measured":
      state.linesChanged.set(state.wave, event.lines);
      return;

    case "plan-submitted":
      applyPlan(state, event, at);
      return;

    case "plan-challenged": {
      if (event.plannedAt !== state.plannedAt) return;
      const { objections, failures } = event;
      state.planReview = {
        rounds: state.planReview.rounds + 1,
        isCurrent: true,
        objections,
        failures,
      };
      return;
    }

    case "approved":
      state.approved = new Map([...state.tasks].map(([id, { task }]) => [id, task]));
      state.approvedAt ??= at;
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
    case "tree-moved":
      state.checkpoint = freshCheckpoint();
      return;

    case "repair-started":
      state.repairs++;
      return;

    case "checks-returned":
      state.weakeningFixAdded = true;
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
      state.weakeningFixAdded = false;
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
      state.questionsAsked++;
      // A red check refuses the close, and the command that asked for it has to say so.
      if (event.question.topic.kind === "red" && isClosing(state)) {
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
      // If these files change again before the next dispatch, no agent did it, and asking about it
      // each time might never end.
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

    case "host-changed":
      state.host = event.host;
      state.solo = event.solo;
      return;

    case "resumed":
      if (event.conversation === null || event.conversation === state.conversation) return;
      // Agents belong to the conversation that launched them.
      markOffered(activeTasks(state));
      state.conversation = event.conversation;
      return;

    case "close-requested":
      if (isClosing(state)) return;
      state.checkpoint = freshCheckpoint();
      state.question = null;
      return;

    case "rechecked":
      state.checkpoint.recheck = { tree: event.tree, results: event.results };
      return;

    case "issues-taken":
      // After a crash the issues are read again and show as in progress, so keep the first status.
      for (const { issue, was } of event.issues) {
        if (!state.takenIssues.has(issue)) state.takenIssues.set(issue, was);
      }
      return;

    case "issues-read":
      for (const facts of event.issues) state.issueFacts.set(facts.issue, facts);
      return;

    case "commit-started":
      state.atCommit = { late: event.late, note: event.note };
      return;

    // These change only the phase.
    case "paused":
    case "commit-undone":
    case "committed":
    case "pushed":
    case "issues-filed":
    case "ended":
      return;

    default:
      unreachable(event);
  }
}

/** Advances a state in place, which keeps a long journal linear to read. */
export function apply(state: SessionState, event: SessionEvent, at: string): void {
  if (hasEnded(state)) return;
  state.entries++;
  state.updatedAt = at;
  if (isTaskEvent(event)) applyTaskEvent(state, event);
  else if (isWorkflowEvent(event)) applyWorkflowEvent(state, event);
  else applyEvent(state, event, at);
  state.phase = nextPhase(state.phase, event, at);
}

/** The state after a journal's entries; undefined where the session never started. */
export function fold(entries: readonly JournalEntry[]): SessionState | undefined {
  const [first, ...rest] = entries;
  if (first?.type !== "started") return undefined;
  const state = initialState(first.pinned, first.conversation, first.at);
  for (const entry of rest) apply(state, entry, entry.at);
  return state;
}
