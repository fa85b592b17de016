import { gateVerdicts, quantile, sum } from "../rates.ts";
import type { SessionRecord } from "../session-record.ts";

/** A figure is null if no session recorded the data for it. Rates run from 0 to 1. */
export interface SessionStats {
  total: number;
  by_outcome: Record<string, number>;
  by_type: Record<string, number>;
  completion_rate: number | null;
  carryover_rate: number | null;
  gate_runs: number;
  gate_pass_rate: number | null;
  duration_seconds: { total: number; median: number | null; p90: number | null };
  files_changed: number;
  sessions_with_usage: number;
  tokens: number | null;
  cost_usd: number | null;
}

const rounded = (value: number): number => Math.round(value * 1e4) / 1e4;
const ratio = (part: number, whole: number): number | null =>
  whole > 0 ? rounded(part / whole) : null;
const known = (values: (number | null | undefined)[]): number[] =>
  values.filter((value) => typeof value === "number");
const totalIfKnown = (values: number[]): number | null =>
  values.length > 0 ? rounded(sum(values)) : null;

function tally(names: string[]): Record<string, number> {
  const counts = new Map<string, number>();
  for (const name of names) counts.set(name, (counts.get(name) ?? 0) + 1);
  return Object.fromEntries(counts);
}

/**
 * Rates weigh each session by how much it planned, so that a one-task session does not count like a
 * large one.
 */
export function sessionStats(sessions: readonly SessionRecord[]): SessionStats {
  const rated: { planned: number; done: number; carried: number }[] = [];
  for (const { effectiveness } of sessions) {
    const { completion_rate, planned_issues, carryover } = effectiveness;
    if (completion_rate === null) continue;

    const planned = Math.max(1, planned_issues);
    rated.push({ planned, done: completion_rate * planned, carried: Math.min(carryover, planned) });
  }

  const planned = sum(rated.map((one) => one.planned));
  const verdicts = sessions.flatMap(gateVerdicts);
  // An old record with no end has a duration of 0.
  const durations = sessions
    .map(({ duration_seconds }) => duration_seconds)
    .filter((seconds) => seconds > 0);

  return {
    total: sessions.length,
    by_outcome: tally(sessions.map(({ outcome }) => outcome)),
    by_type: tally(sessions.map(({ session_type }) => session_type)),
    completion_rate: ratio(sum(rated.map(({ done }) => done)), planned),
    carryover_rate: ratio(sum(rated.map(({ carried }) => carried)), planned),
    gate_runs: verdicts.length,
    gate_pass_rate: ratio(verdicts.filter(Boolean).length, verdicts.length),
    duration_seconds: {
      total: sum(durations),
      median: quantile(durations, 0.5),
      p90: quantile(durations, 0.9),
    },
    files_changed: sum(sessions.map(({ total_files_changed }) => total_files_changed)),
    sessions_with_usage: sessions.filter(({ usage }) => usage).length,
    tokens: totalIfKnown(known(sessions.map(({ usage }) => usage?.tokens))),
    cost_usd: totalIfKnown(known(sessions.map(({ usage }) => usage?.cost_usd))),
  };
}
