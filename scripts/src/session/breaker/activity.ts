/** One text put in place of another. Both are digests; `from` is null where the old text is not known. */
export interface Swap {
  file: string;
  from: string | null;
  to: string;
}

/** A tool call that has ended. */
export interface ToolUse {
  /** The host's id for the call. */
  id: string;
  /** `paperwork` is reading the brief and reporting. `run` may have changed anything. */
  effect: "read" | "edit" | "run" | "paperwork";
  /** The same for calls that ask for the same thing. */
  digest: string;
  /** The tool and what it was aimed at, for people. */
  label: string;
  failed: boolean;
  swaps: Swap[];
}

/** What one hook event told of: the calls of a whole model turn, or a single call. */
export interface ToolActivity {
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
const MOST_CALLS_IN_A_TURN = 5;

function turnsByTime(singles: readonly ToolActivity[]): ToolUse[][] {
  const turns: ToolUse[][] = [];
  let lastEnd = Number.NEGATIVE_INFINITY;
  for (const { startedAt, endedAt, acts } of singles) {
    const last = turns.at(-1);
    if (last && startedAt - lastEnd < SAME_TURN_MS && last.length < MOST_CALLS_IN_A_TURN) {
      last.push(...acts);
    } else {
      turns.push([...acts]);
    }
    lastEnd = Math.max(lastEnd, endedAt);
  }

  return turns;
}

/** An agent's model turns: exact where the host reports whole turns, and judged by the pauses where it does not. */
export function turnsOf(sightings: readonly ToolActivity[]): ToolUse[][] {
  const wholes = sightings.filter(({ whole }) => whole);
  const singles = sightings.filter(({ whole }) => !whole);
  if (wholes.length === 0) return turnsByTime(singles);

  // A call's own event knows more of it than its turn's does.
  const detailed = new Map(
    singles.flatMap(({ acts }) => acts.map((act) => [act.id, act] as const)),
  );
  return wholes.map(({ acts }) => acts.map((act) => detailed.get(act.id) ?? act));
}
