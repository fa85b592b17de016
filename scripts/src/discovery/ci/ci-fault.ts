import type { KeyPath } from "../../store/schema-problems.ts";
import type { Severity } from "../types.ts";

/** What is wrong at one place in a CI file. */
export interface CiFault {
  rule: string;
  keys: KeyPath;
  title: string;
  severity: Severity;
  confidence: number;
  fix: string;
}

export interface CiReading {
  faults: CiFault[];
  scripts: { keys: KeyPath; shell: string }[];
}

export function broken(rule: string, keys: KeyPath, title: string, fix: string): CiFault {
  return { rule, keys, title, fix, severity: "high", confidence: 90 };
}

export function toleratedFailure(keys: KeyPath, job: string, shell: string): CiFault[] {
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
