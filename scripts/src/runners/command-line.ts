import { quoteForShell } from "../process/quote-for-shell.ts";

/** Joins a program and its arguments for the shell. A flag whose value is null is left out. */
export function commandLine(
  words: string[],
  flags: Record<string, string | number | null>,
): string {
  const given = Object.entries(flags)
    .filter(([, value]) => value !== null)
    .flatMap(([flag, value]) => [flag, `${value}`]);
  return [...words, ...given].map(quoteForShell).join(" ");
}
