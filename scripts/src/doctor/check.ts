import type { LoadedConfig } from "../config/load-config.ts";
import type { Rehearsal } from "./rehearsal.ts";

export interface CheckVerdict {
  /** `skip` does not apply here, and is not scored. */
  status: "pass" | "warn" | "fail" | "skip";
  evidence: string[];
  /** Replaces the check's own fix. */
  fix?: string;
}

export interface Subject {
  root: string;
  /** The defaults where Session Config is broken, so that everything else can still be checked. */
  config: LoadedConfig;
  rehearsal(): Promise<Rehearsal>;
}

export interface Check {
  id: string;
  title: string;
  fix: string;
  /** Whatever it throws is its failure, with the error's hint as the fix. */
  run(subject: Subject): CheckVerdict | Promise<CheckVerdict>;
}

export interface Category {
  name: string;
  /** Its share of the score, in percent. */
  weight: number;
  checks: Check[];
}

export const pass = (...evidence: string[]): CheckVerdict => ({ status: "pass", evidence });
export const warn = (...evidence: string[]): CheckVerdict => ({ status: "warn", evidence });
export const fail = (...evidence: string[]): CheckVerdict => ({ status: "fail", evidence });
export const skip = (reason: string): CheckVerdict => ({ status: "skip", evidence: [reason] });

/** Passes with `otherwise` as its evidence where there is no fault. */
export function unless(
  status: "warn" | "fail",
  faults: readonly (string | false)[],
  ...otherwise: string[]
): CheckVerdict {
  const evidence = faults.filter((fault) => fault !== false);
  return evidence.length > 0 ? { status, evidence } : pass(...otherwise);
}
