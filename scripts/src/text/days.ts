export const DAY_MS = 86_400_000;

/** A moment as a date, an ISO text or milliseconds. */
export type DateLike = Date | string | number;

/** Whole days from one moment to a later one; 0 where a clock ran ahead. */
export function daysBetween(from: DateLike, to: DateLike): number {
  return Math.max(0, Math.floor((new Date(to).getTime() - new Date(from).getTime()) / DAY_MS));
}
