import { createHash } from "node:crypto";
import { describeGateFailures } from "../../engine/describe-failures.ts";
import type { Question } from "../../engine/question.ts";
import { blockingFailures, plannedOnly, tasksIn } from "../../engine/select.ts";
import type { SessionState, TaskState } from "../../engine/state.ts";
import { fenced } from "../../text/markdown.ts";
import { clip, listSome } from "../../text/phrases.ts";
import { criterionText } from "./check-plan.ts";

const SPIRAL_CYCLES = 3;

interface CycleFailure {
  /** A description of the failure, for the planner. */
  text: string;
  /** Equal for two cycles that failed in the same way. */
  fingerprint: string;
}

const carriedTasks = (state: SessionState): TaskState[] => plannedOnly(tasksIn(state, "carried"));

export const hasFailed = (state: SessionState): boolean =>
  state.workWithheld || carriedTasks(state).length > 0;

/**
 * Whether a red gate can be fixed by adding tasks, with the work left in place. It cannot while
 * tasks are pending, since a revision would drop them, or once the review has begun, since it would
 * miss the new tasks. In those cases the failing work is parked first.
 */
export function canReplan(state: SessionState, { topic }: Question): boolean {
  const isUnderWay = tasksIn(state, "pending").length > 0 || state.review.round > 0;
  return topic.kind === "red" && topic.cause === "gate" && !isUnderWay;
}

function describeTask({ task, status, giveUp, failure, report, parked }: TaskState): string {
  const head = `### ${task.id}: ${task.title}\n\nPaths: ${task.paths.join(", ") || "none"}`;
  if (!giveUp) return `${head}\n\nIt is ${status}.`;

  const briefAndAcceptance = [clip(task.brief, 4000), ...task.accept.map(criterionText)].join("\n");
  return [
    head,
    `It was given up. ${giveUp.reason}`,
    `Its brief and acceptance:\n\n${fenced(briefAndAcceptance)}`,
    failure && `How it failed:\n\n${fenced(clip(failure, 8000))}`,
    report?.note && `Its agent said:\n\n${fenced(report.note)}`,
    report?.paths.length && `It asked to write: ${report.paths.join(", ")}`,
    parked &&
      `Its changes to ${listSome(parked.files)} were taken out of the tree, and are parked on ${parked.ref}`,
  ]
    .filter(Boolean)
    .join("\n\n");
}

/** Log paths, times and counts differ between two runs of one failure. */
const withoutNoise = (text: string): string =>
  text.replace(/^Full output: .*$/gm, "").replace(/\d+(\.\d+)?/g, "0");

/** What fails in the gate. Empty unless a red gate is what ended the cycle. */
function describeRedGate(state: SessionState): string {
  const topic = state.question?.topic;
  if (topic?.kind === "red") return topic.failure;

  const lastGate = state.workWithheld ? state.gates.at(-1)?.run : undefined;
  return describeGateFailures(lastGate ? blockingFailures(state, lastGate) : []);
}

/** What went wrong in this cycle: the tasks that were given up, and the gate if it is red. */
export function cycleFailure(state: SessionState): CycleFailure {
  const gateFailure = describeRedGate(state);
  const parts = plannedOnly([...state.tasks.values()]).map(describeTask);
  if (gateFailure) {
    const output = fenced(clip(gateFailure, 12_000));
    parts.push(`### The checks\n\nThey stay red after the repair rounds:\n\n${output}`);
  }

  const causes = carriedTasks(state).map(({ failure, giveUp }) => failure ?? giveUp?.reason ?? "");
  const signature = [gateFailure, ...causes].map(withoutNoise).sort().join("\n");
  return {
    text: parts.join("\n\n"),
    fingerprint: createHash("sha1").update(signature).digest("hex"),
  };
}

/** Three plans in a row have failed in the same way, so a fourth is unlikely to help. */
export function isSpiral(failures: readonly string[]): boolean {
  const last = failures.slice(-SPIRAL_CYCLES);
  return last.length === SPIRAL_CYCLES && new Set(last).size === 1;
}
