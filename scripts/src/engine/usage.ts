import type { Spending } from "./events.ts";

/** What agent processes spent. null means that no runner reported it, which differs from 0. */
export type Spent = Pick<Spending, "tokens" | "costUsd" | "turns"> & { runner?: string };

/** The runner's name for a session in the editor. Each such entry is the total so far. */
export const EDITOR = "editor";

export interface Usage {
  /** The model's replies, the agents' included. */
  turns?: number;
  tokens: number | null;
  cost_usd: number | null;
}

function totalOf(amounts: (number | null)[]): number | null {
  const known = amounts.filter((amount) => amount !== null);
  if (known.length === 0) return null;

  const sum = known.reduce((total, amount) => total + amount);
  // Six decimals keep floating-point noise out of a cost.
  return Math.round(sum * 1e6) / 1e6;
}

export function totalUsage(all: readonly Spent[]): Usage {
  const latest = all.findLast(({ runner }) => runner === EDITOR);
  const spending = all.filter((spent) => spent.runner !== EDITOR || spent === latest);
  const turns = totalOf(spending.map((spent) => spent.turns ?? null));

  return {
    ...(turns !== null && { turns }),
    tokens: totalOf(spending.map(({ tokens }) => tokens)),
    cost_usd: totalOf(spending.map(({ costUsd }) => costUsd)),
  };
}
