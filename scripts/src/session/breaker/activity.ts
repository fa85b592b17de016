/**
 * One replacement of text in a file. `from` and `to` are digests; `from` is null where the old text
 * is not known.
 */
export interface Swap {
  file: string;
  from: string | null;
  to: string;
}

/** A tool call that has ended. */
export interface ToolUse {
  /** The host's id for the call. */
  id: string;
  /**
   * `paperwork` is overhead, such as reading the brief and reporting. `run` may have changed
   * anything.
   */
  effect: "read" | "edit" | "run" | "paperwork";
  /** The same for calls that ask for the same thing. */
  digest: string;
  /** The tool and what it was aimed at, for people. */
  label: string;
  failed: boolean;
  swaps: Swap[];
}

/** The tool calls that one hook event reported. */
export interface ToolActivity {
  /** They are all the calls of one model turn, as opposed to a single call. */
  whole: boolean;
  /** Milliseconds since the epoch. */
  startedAt: number;
  endedAt: number;
  acts: ToolUse[];
}

export const isProgress = ({ effect, failed }: ToolUse): boolean =>
  !failed && (effect === "edit" || effect === "run");

/** No model answers faster than this, so calls that are closer together came from one answer. */
const SAME_TURN_MS = 1000;
const MAX_CALLS_PER_TURN = 5;

function turnsByTime(singleCalls: readonly ToolActivity[]): ToolUse[][] {
  const turns: ToolUse[][] = [];
  let lastEnd = Number.NEGATIVE_INFINITY;
  for (const { startedAt, endedAt, acts } of singleCalls) {
    const last = turns.at(-1);
    if (last && startedAt - lastEnd < SAME_TURN_MS && last.length < MAX_CALLS_PER_TURN) {
      last.push(...acts);
    } else {
      turns.push([...acts]);
    }
    lastEnd = Math.max(lastEnd, endedAt);
  }

  return turns;
}

/**
 * An agent's tool calls, grouped by model turn: exactly where the host reports whole turns, and by
 * the pauses between calls where it does not.
 */
export function turnsOf(activities: readonly ToolActivity[]): ToolUse[][] {
  const wholeTurns = activities.filter(({ whole }) => whole);
  const singleCalls = activities.filter(({ whole }) => !whole);
  if (wholeTurns.length === 0) return turnsByTime(singleCalls);

  // A call's own event has more detail than the event for its turn, so it is preferred.
  const detailed = new Map(
    singleCalls.flatMap(({ acts }) => acts.map((call) => [call.id, call] as const)),
  );
  return wholeTurns.map(({ acts }) => acts.map((call) => detailed.get(call.id) ?? call));
}
