export const DAY_MS = 86_400_000;

/** A point in time as a `Date`, an ISO string or epoch milliseconds. */
export type DateLike = Date | string | number;

/** Whole days from one time to another. 0 if `from` is the later one, as with a wrong clock. */
export function daysBetween(from: DateLike, to: DateLike): number {
  return Math.max(0, Math.floor((new Date(to).getTime() - new Date(from).getTime()) / DAY_MS));
}
