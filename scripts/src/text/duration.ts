/** "0.4s", "12s", "3m 05s", "30m", "2h 10m". */
export function elapsed(ms: number): string {
  const seconds = Math.round(Math.max(0, ms) / 1000);
  const pair = (large: number, small: number, [one, two]: string): string =>
    `${Math.floor(large)}${one}${small < 1 ? "" : ` ${String(Math.floor(small)).padStart(2, "0")}${two}`}`;
  if (ms > 0 && ms < 950) return `${Math.max(0.1, ms / 1000).toFixed(1)}s`;
  if (seconds < 60) return `${seconds}s`;

  return seconds < 3600
    ? pair(seconds / 60, seconds % 60, "ms")
    : pair(seconds / 3600, (seconds / 60) % 60, "hm");
}
