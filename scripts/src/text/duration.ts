/** "3m 05s", or "3m" where the smaller unit is zero. */
function twoUnits(large: number, largeUnit: string, small: number, smallUnit: string): string {
  const head = `${Math.floor(large)}${largeUnit}`;
  if (small < 1) return head;

  const padded = String(Math.floor(small)).padStart(2, "0");
  return `${head} ${padded}${smallUnit}`;
}

/** "0.4s", "12s", "3m 05s", "30m", "2h 10m". */
export function elapsed(ms: number): string {
  if (ms > 0 && ms < 950) return `${Math.max(0.1, ms / 1000).toFixed(1)}s`;

  const seconds = Math.round(Math.max(0, ms) / 1000);
  if (seconds < 60) return `${seconds}s`;
  if (seconds < 3600) return twoUnits(seconds / 60, "m", seconds % 60, "s");
  return twoUnits(seconds / 3600, "h", (seconds / 60) % 60, "m");
}
