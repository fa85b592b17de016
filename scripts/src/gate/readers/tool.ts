import type { ParsedOutput } from "../types.ts";
import type { Failures } from "./failures.ts";

const COUNTS = ["total", "passed", "failed", "skipped", "errors", "warnings"] as const;
export type Counts = Partial<Record<(typeof COUNTS)[number], number>>;
export type ToolTotals = Counts & Pick<ParsedOutput, "complete">;

export interface ToolReader {
  line(text: string, previous: string): void;
  /** Undefined where the output turned out to be another tool's. */
  finish(): ToolTotals | undefined;
}

export interface OutputFormat {
  /** A runner's output is not looked for in a type check or a lint. */
  onlyRunsTests: boolean;
  /** The first line that concerns this tool, with no flags. Until it comes, the tool costs nothing. */
  wakesOn: RegExp;
  start(failures: Failures, cwd: string): ToolReader;
}

/** The sum of the numbers that stand before any of `words`, as in "2 failed, 1 passed". */
export function amountOf(text: string, ...words: string[]): number {
  return [...text.matchAll(/(\d+) ([a-z]+)/g)]
    .filter(([, , word = ""]) => words.includes(word))
    .reduce((sum, [, amount]) => sum + Number(amount), 0);
}

/** Adds to running counts, since one command may run a tool many times. */
export function addCounts(counts: Counts, more: Counts): void {
  for (const name of COUNTS) {
    const amount = more[name];
    if (amount !== undefined) counts[name] = (counts[name] ?? 0) + amount;
  }
}

export function testCounts(passed: number, failed: number, skipped: number): Counts {
  return { total: passed + failed + skipped, passed, failed, skipped };
}
