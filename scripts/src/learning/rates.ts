import type { SessionRecord } from "./session-record.ts";

export const sum = (values: readonly number[]): number =>
  values.reduce((total, value) => total + value, 0);
export const percent = (rate: number): string => `${Math.round(rate * 100)}%`;

/** The value that `share` of the values do not exceed; null where there are none. */
export function quantile(values: readonly number[], share: number): number | null {
  return [...values].sort((a, b) => a - b)[Math.ceil(values.length * share) - 1] ?? null;
}

/** The share of what was planned that was carried over; 0 where nothing was planned. */
export function carryoverRate({
  effectiveness: { carryover, planned_issues },
}: SessionRecord): number {
  return planned_issues > 0 ? Math.min(1, carryover / planned_issues) : 0;
}

/** A session that carried over at least this share of its plan took on too much. */
export const MUCH_CARRYOVER = 0.3;

/**
 * Whether each of a session's gate runs passed. The baseline run is left out, since it tests the
 * repository as the session found it. Older records have only a result for each wave.
 */
export function gateVerdicts({ gates, waves }: SessionRecord): boolean[] {
  if (gates.length > 0) {
    return gates.filter(({ variant }) => variant !== "baseline").map(({ passed }) => passed);
  }
  return waves
    .filter(({ quality }) => /^(pass|fail)/i.test(quality))
    .map(({ quality }) => /^pass/i.test(quality));
}
