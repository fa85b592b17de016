import type { Spending } from "./events.ts";

/** What agent processes spent. null is "no runner said", which is not the same as nothing. */
export type Spent = Pick<Spending, "tokens" | "costUsd">;

export interface Usage {
  tokens: number | null;
  cost_usd: number | null;
}

function totalOf(amounts: (number | null)[]): number | null {
  const known = amounts.filter((amount) => amount !== null);
  return known.length > 0
    ? Math.round(known.reduce((total, amount) => total + amount) * 1e6) / 1e6
    : null;
}

export function totalUsage(spending: readonly Spent[]): Usage {
  return {
    tokens: totalOf(spending.map(({ tokens }) => tokens)),
    cost_usd: totalOf(spending.map(({ costUsd }) => costUsd)),
  };
}
