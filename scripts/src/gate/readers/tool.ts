import type { ParsedOutput } from "../types.ts";
import type { FailureCollector } from "./failure-collector.ts";

const COUNTS = ["total", "passed", "failed", "skipped", "errors", "warnings"] as const;
export type Counts = Partial<Record<(typeof COUNTS)[number], number>>;
export type ToolTotals = Counts & Pick<ParsedOutput, "complete">;

export interface ToolReader {
  /** Called for each line of output, with the line before it. */
  line(text: string, previous: string): void;
  /** Undefined if the output turned out to be another tool's. */
  finish(): ToolTotals | undefined;
}

/** How to read one tool's output. Each file in `tools/` exports one. */
export interface OutputFormat {
  /** True for a test runner, whose output is not looked for in a type check or a lint. */
  onlyRunsTests: boolean;
  /**
   * Matches the first line that the reader needs; the reader is not started before that. The
   * pattern must begin with `^` and have no flags, because all of them are joined into one.
   */
  firstLine: RegExp;
  start(failures: FailureCollector, cwd: string): ToolReader;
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

/** The counts in a line such as "3 problems (2 errors, 1 warning)". */
export function problemCounts(text: string): Counts {
  return {
    errors: amountOf(text, "error", "errors"),
    warnings: amountOf(text, "warning", "warnings"),
  };
}

export function testCounts(passed: number, failed: number, skipped: number): Counts {
  return { total: passed + failed + skipped, passed, failed, skipped };
}
