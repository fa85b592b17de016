import { count } from "../../text/phrases.ts";
import { isProgress, type Swap, type ToolUse } from "./activity.ts";

const SAME_FAILURES = 3;
const MIN_READING_TURNS = 10;

export interface BreakerLimits {
  turns: number;
  /** Discovery and review do nothing but read. */
  onlyReads: boolean;
}

/** Why the circuit breaker stops an agent. */
export interface Trip {
  pattern: "repeated-failure" | "edit-cycle" | "no-progress" | "turn-budget";
  reason: string;
}

/**
 * A call that fails again after something has changed is a new attempt, such as a test run between
 * edits.
 */
function repeatedFailure(calls: readonly ToolUse[]): Trip | undefined {
  const failures = new Map<string, number>();
  for (const call of calls) {
    if (isProgress(call)) failures.clear();
    const times = call.failed ? (failures.get(call.digest) ?? 0) + 1 : 0;
    failures.set(call.digest, times);
    if (times >= SAME_FAILURES) {
      const reason = `The same call failed ${times} times with nothing changed in between: ${call.label}`;
      return { pattern: "repeated-failure", reason };
    }
  }
  return undefined;
}

/** Finds an edit that was made, undone and made again. */
function editCycle(calls: readonly ToolUse[]): Trip | undefined {
  const made = new Set<string>();
  const undone = new Set<string>();
  const latest = new Map<string, string>();
  const keyOf = ({ file, from, to }: Swap): string => `${from} ${to} ${file}`;

  const edits = calls.filter(({ failed }) => !failed).flatMap(({ swaps }) => swaps);
  for (const { file, from: known, to } of edits) {
    const from = known ?? latest.get(file);
    latest.set(file, to);
    if (from === undefined || from === to) continue;

    const edit = keyOf({ file, from, to });
    const reverse = keyOf({ file, from: to, to: from });
    if (undone.has(edit)) {
      return { pattern: "edit-cycle", reason: `An edit of ${file} was undone and made again.` };
    }

    if (made.has(reverse)) undone.add(reverse);
    made.add(edit);
  }

  return undefined;
}

function noProgress(turns: readonly ToolUse[][], limits: BreakerLimits): Trip | undefined {
  const lastActive = turns.findLastIndex((calls) => calls.some(({ effect }) => effect !== "read"));
  const readingTurns = turns.length - 1 - lastActive;
  if (limits.onlyReads || readingTurns < Math.max(MIN_READING_TURNS, limits.turns / 2)) {
    return undefined;
  }

  return {
    pattern: "no-progress",
    reason: `${readingTurns} turns in a row only read, and changed or ran nothing.`,
  };
}

/** The turns that count against the budget. Reading the brief and reporting do not. */
export function workingTurns(turns: readonly ToolUse[][]): ToolUse[][] {
  return turns
    .map((calls) => calls.filter(({ effect }) => effect !== "paperwork"))
    .filter(({ length }) => length > 0);
}

/** Why an agent must stop, if it must. */
export function findTrip(turns: readonly ToolUse[][], limits: BreakerLimits): Trip | undefined {
  const working = workingTurns(turns);
  const overBudget: Trip = {
    pattern: "turn-budget",
    reason: `The budget of ${count(limits.turns, "turn")} is used up.`,
  };

  return (
    repeatedFailure(turns.flat()) ??
    editCycle(working.flat()) ??
    noProgress(working, limits) ??
    (working.length > limits.turns ? overBudget : undefined)
  );
}
