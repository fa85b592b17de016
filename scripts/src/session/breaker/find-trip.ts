import { count } from "../../text/phrases.ts";
import { isProgress, type Swap, type ToolUse } from "./activity.ts";

const SAME_FAILURES = 3;
const LEAST_READING_TURNS = 10;

export interface BreakerLimits {
  turns: number;
  /** Discovery and review do nothing but read. */
  onlyReads: boolean;
}

export interface Trip {
  pattern: "repeated-failure" | "edit-cycle" | "no-progress" | "turn-budget";
  reason: string;
}

/** A call that fails again after something has changed is a new attempt, such as a test run between edits. */
function repeatedFailure(acts: readonly ToolUse[]): Trip | undefined {
  const failures = new Map<string, number>();
  for (const act of acts) {
    if (isProgress(act)) failures.clear();
    const times = act.failed ? (failures.get(act.digest) ?? 0) + 1 : 0;
    failures.set(act.digest, times);
    if (times >= SAME_FAILURES) {
      const reason = `The same call failed ${times} times with nothing changed in between: ${act.label}`;
      return { pattern: "repeated-failure", reason };
    }
  }
  return undefined;
}

function editCycle(acts: readonly ToolUse[]): Trip | undefined {
  const made = new Set<string>();
  const undone = new Set<string>();
  const latest = new Map<string, string>();
  const keyOf = ({ file, from, to }: Swap): string => `${from} ${to} ${file}`;

  for (const { file, from: known, to } of acts.flatMap(({ failed, swaps }) =>
    failed ? [] : swaps,
  )) {
    const from = known ?? latest.get(file);
    latest.set(file, to);
    if (from === undefined || from === to) continue;

    const forth = keyOf({ file, from, to });
    const back = keyOf({ file, from: to, to: from });
    if (undone.has(forth)) {
      return { pattern: "edit-cycle", reason: `An edit of ${file} was undone and made again.` };
    }

    if (made.has(back)) undone.add(back);
    made.add(forth);
  }

  return undefined;
}

function noProgress(turns: readonly ToolUse[][], limits: BreakerLimits): Trip | undefined {
  const reading =
    turns.length - 1 - turns.findLastIndex((acts) => acts.some(({ effect }) => effect !== "read"));
  if (limits.onlyReads || reading < Math.max(LEAST_READING_TURNS, limits.turns / 2)) {
    return undefined;
  }

  return {
    pattern: "no-progress",
    reason: `${reading} turns in a row only read, and changed or ran nothing.`,
  };
}

/** The turns that count against the budget, without their paperwork. */
export function workingTurns(turns: readonly ToolUse[][]): ToolUse[][] {
  return turns
    .map((acts) => acts.filter(({ effect }) => effect !== "paperwork"))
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
