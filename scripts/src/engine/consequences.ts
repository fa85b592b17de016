import { unreachable } from "../errors/causes.ts";
import { withCompanions } from "../scope/companions.ts";
import { nextReviewRound } from "./decide-review.ts";
import { giveUpAll } from "./decide-tasks.ts";
import { fixTask } from "./engine-tasks.ts";
import type { SessionEvent } from "./events.ts";
import { reviewFixTask } from "./lesser-findings.ts";
import type { Question, RedTopic, Topic } from "./question.ts";
import { CHANGE_COMMAND } from "./questions.ts";
import { screensAccepted } from "./screens.ts";
import { tasksIn } from "./select.ts";
import type { SessionState } from "./state.ts";

const REPAIR_TITLES = {
  gate: "Repair the gate",
  weakened: "Put the checks back",
  screens: "Fix how the pages look",
};
const CARRY_REASONS = {
  gate: "The checks failed with its changes in place.",
  weakened: "It made the checks easier.",
  review: "It did not pass review.",
  screens: "The look of its pages was not accepted.",
};
const RESET_CHECKS: SessionEvent = { type: "checks-reset" };

/** Gives up the tasks that are to blame. Where none is, no code is committed at all. */
function carryOffenders(
  state: SessionState,
  { cause, offenders, failure, inherited }: RedTopic,
): SessionEvent[] {
  const reason = inherited
    ? "It passed, but the gate was red before the session."
    : CARRY_REASONS[cause];
  const givenUp = offenders.map(
    (task): SessionEvent => ({ type: "task-given-up", task, reason, failure, urgent: true }),
  );
  if (offenders.length > 0 && !inherited) return givenUp;

  return [
    ...givenUp,
    ...giveUpAll(tasksIn(state, "pending"), "The gate stayed red."),
    { type: "work-withheld" },
  ];
}

/** A "red" question is about a failed gate, weakened checks, a review or a page's look. */
function afterRed(state: SessionState, topic: RedTopic, choice: string): SessionEvent[] {
  const { cause, keys = [], versions = [], refusedClose } = topic;

  if (choice === "review") return nextReviewRound(state);
  if (choice === "repair") {
    const task =
      cause === "review"
        ? reviewFixTask(state, topic.failure)
        : fixTask(state, REPAIR_TITLES[cause], topic.failure);
    return [
      { type: "task-added", task },
      cause === "review" ? { type: "review-answered", fix: task.id } : { type: "repair-started" },
    ];
  }

  const events: SessionEvent[] = choice === "carry" ? carryOffenders(state, topic) : [];
  if (choice === "include" && topic.missing) {
    events.push({ type: "files-adopted", paths: topic.missing, whole: true });
  }
  if (choice === "undo") events.push({ type: "undo-chosen", versions });
  if (choice === "accept" && topic.shots) events.push(...screensAccepted(topic.shots));
  else if (choice === "accept") events.push({ type: "baseline-decided", accepted: true });
  if (choice === "allow" && keys.length > 0) events.push({ type: "weakenings-excused", keys });
  if (cause === "review") events.push({ type: "review-settled" });

  events.push(refusedClose ? { type: "close-requested", request: refusedClose } : RESET_CHECKS);
  return events;
}

function afterAnswer(state: SessionState, topic: Topic, choice: string): SessionEvent[] {
  switch (topic.kind) {
    case "baseline":
      // The new commands are read from the disk, so the caller records them.
      if (choice === CHANGE_COMMAND) return [];
      return [{ type: "baseline-decided", accepted: choice === "accept" }];

    case "blocked":
      if (choice === "carry") {
        return [{ type: "task-given-up", task: topic.task, reason: "It was blocked." }];
      }
      return [
        {
          type: "task-returned",
          task: topic.task,
          ...(choice === "widen" && { widen: withCompanions(topic.paths) }),
        },
      ];

    case "strays": {
      const { paths, tree } = topic;
      return [
        choice === "include"
          ? { type: "files-adopted", paths }
          : { type: "files-left", paths, tree, stray: true },
        RESET_CHECKS,
      ];
    }

    case "overwritten": {
      const { versions } = topic;
      if (choice === "undo") return [{ type: "undo-chosen", versions }];
      return [{ type: "files-adopted", paths: versions.map(({ path }) => path) }, RESET_CHECKS];
    }

    case "entangled": {
      const { paths } = topic;
      return [
        choice === "include"
          ? { type: "files-adopted", paths, whole: true }
          : { type: "files-withheld", paths },
        RESET_CHECKS,
      ];
    }

    case "step": {
      const status = choice === topic.declines ? "declined" : "passed";
      return [{ type: "step-changed", step: topic.step, change: { status, output: choice } }];
    }

    case "branch":
      return [
        choice === "here" ? { type: "branch-accepted", branch: topic.branch } : { type: "paused" },
        RESET_CHECKS,
      ];

    case "red":
      return afterRed(state, topic, choice);

    default:
      return unreachable(topic);
  }
}

/** The events that an answer stands for. */
export function consequencesOf(
  state: SessionState,
  { id, topic }: Question,
  choice: string,
): SessionEvent[] {
  return [{ type: "answered", question: id, choice }, ...afterAnswer(state, topic, choice)];
}
