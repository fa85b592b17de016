import { unreachable } from "../../errors/causes.ts";
import { withLockfiles } from "../../scope/lockfiles.ts";
import { giveUpAll } from "./decide-tasks.ts";
import type { SessionEvent } from "./events.ts";
import { fixTask } from "./fix-task.ts";
import type { Question, Topic } from "./question.ts";
import { tasksIn } from "./select.ts";
import type { SessionState } from "./state.ts";

const RESET: SessionEvent = { type: "checks-reset" };

function carryOffenders(state: SessionState, { offenders, failure }: Extract<Topic, { kind: "red" }>): SessionEvent[] {
  if (offenders.length === 0) {
    return [...giveUpAll(tasksIn(state, "pending"), "The gate stayed red."), { type: "work-withheld" }];
  }
  const reason = "The checks failed with its changes in place.";
  return offenders.map((task) => ({ type: "task-given-up", task, reason, failure, urgent: true }));
}

function afterRed(state: SessionState, topic: Extract<Topic, { kind: "red" }>, choice: string): SessionEvent[] {
  if (choice === "repair") {
    const task = fixTask(state, "Repair the full gate", topic.failure);
    return [{ type: "task-added", task }, { type: "repair-started" }];
  }
  const events: SessionEvent[] = choice === "carry" ? carryOffenders(state, topic) : [];
  if (choice === "accept") events.push({ type: "baseline-decided", accepted: true });
  events.push(topic.refusedClose ? { type: "close-requested", request: topic.refusedClose } : RESET);
  return events;
}

function afterAnswer(state: SessionState, topic: Topic, choice: string): SessionEvent[] {
  switch (topic.kind) {
    case "baseline":
      return [{ type: "baseline-decided", accepted: choice === "accept" }];
    case "blocked":
      if (choice === "carry") return [{ type: "task-given-up", task: topic.task, reason: "It was blocked." }];
      return [
        { type: "task-returned", task: topic.task, ...(choice === "widen" && { widen: withLockfiles(topic.paths) }) },
      ];
    case "strays": {
      const { paths, tree } = topic;
      return [choice === "include" ? { type: "files-adopted", paths } : { type: "files-left", paths, tree }, RESET];
    }
    case "entangled": {
      const { paths } = topic;
      return [
        choice === "include" ? { type: "files-adopted", paths, whole: true } : { type: "files-withheld", paths },
        RESET,
      ];
    }
    case "branch":
      return [choice === "here" ? { type: "branch-accepted", branch: topic.branch } : { type: "paused" }, RESET];
    case "red":
      return afterRed(state, topic, choice);
    default:
      return unreachable(topic);
  }
}

/** The events that an answer stands for. */
export function consequencesOf(state: SessionState, { id, topic }: Question, choice: string): SessionEvent[] {
  return [{ type: "answered", question: id, choice }, ...afterAnswer(state, topic, choice)];
}
