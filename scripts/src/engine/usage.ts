import type { Spending } from "./events.ts";

/** What agent processes spent. null means that no runner reported it, which differs from 0. */
export type Spent = Pick<Spending, "tokens" | "costUsd">;

export interface Usage {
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

export function totalUsage(spending: readonly Spent[]): Usage {
  return {
    tokens: totalOf(spending.map(({ tokens }) => tokens)),
    cost_usd: totalOf(spending.map(({ costUsd }) => costUsd)),
  };
}
