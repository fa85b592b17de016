import type { KeyPath } from "../../store/schema-problems.ts";
import type { Severity } from "../types.ts";

/** What is wrong at one place in a CI file. */
export interface CiProblem {
  rule: string;
  keys: KeyPath;
  title: string;
  severity: Severity;
  confidence: number;
  fix: string;
}

export interface CiAnalysis {
  problems: CiProblem[];
  /** The shell commands that the file runs, with where they are. */
  scripts: { keys: KeyPath; shell: string }[];
}

/** A problem that breaks or endangers the run: high in severity and in confidence. */
export function severeProblem(rule: string, keys: KeyPath, title: string, fix: string): CiProblem {
  return { rule, keys, title, fix, severity: "high", confidence: 90 };
}

/** For a step or job that may fail: that is a problem only if it runs tests or another check. */
export function toleratedFailure(keys: KeyPath, job: string, shell: string): CiProblem[] {
  if (!/\b(?:test|lint|typecheck|pytest|vitest|jest|tsc)\b/.test(shell)) return [];

  const title = `A check in job ${job} may fail without failing the run`;
  return [
    {
      rule: "failure-ignored",
      keys,
      title,
      severity: "medium",
      confidence: 65,
      fix: "Let its failure count.",
    },
  ];
}
