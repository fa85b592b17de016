import { count } from "../../text/phrases.ts";
import { isProgress, type Swap, type ToolUse } from "./activity.ts";

const SAME_FAILURES = 3;
const MIN_READING_TURNS = 10;
/** With no budget, there is no share of it to go by. */
const UNBUDGETED_READING_TURNS = 20;
const REPEATING_TURNS = 10;

export interface BreakerLimits {
  /** null for no limit. */
  turns: number | null;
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
  const most =
    limits.turns === null
      ? UNBUDGETED_READING_TURNS
      : Math.max(MIN_READING_TURNS, limits.turns / 2);
  if (limits.onlyReads || readingTurns < most) return undefined;

  return {
    pattern: "no-progress",
    reason: `${readingTurns} turns in a row only read, and changed or ran nothing.`,
  };
}

/** Finds turns that edit nothing and only repeat earlier calls, such as a test run in a loop. */
function nothingNew(turns: readonly ToolUse[][]): Trip | undefined {
  const seen = new Set<string>();
  let repeating = 0;
  for (const calls of turns) {
    const isNew = calls.some(
      ({ digest, effect, failed }) => !seen.has(digest) || (effect === "edit" && !failed),
    );
    for (const { digest } of calls) seen.add(digest);
    repeating = isNew ? 0 : repeating + 1;
  }

  if (repeating < REPEATING_TURNS) return undefined;
  return {
    pattern: "no-progress",
    reason: `${repeating} turns in a row only repeated earlier calls.`,
  };
}

function overBudget(used: number, budget: number | null): Trip | undefined {
  if (budget === null || used <= budget) return undefined;
  return { pattern: "turn-budget", reason: `The budget of ${count(budget, "turn")} is used up.` };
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
  return (
    repeatedFailure(turns.flat()) ??
    editCycle(working.flat()) ??
    noProgress(working, limits) ??
    nothingNew(working) ??
    overBudget(working.length, limits.turns)
  );
}
