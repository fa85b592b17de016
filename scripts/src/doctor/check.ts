import type { LoadedConfig } from "../config/load-config.ts";
import { messageOf } from "../errors/causes.ts";
import { WavegateError } from "../errors/wavegate-error.ts";
import { clip } from "../text/phrases.ts";
import type { Rehearsal } from "./rehearsal.ts";
import { type AuditCategory, type AuditStatus, withMaskedEvidence } from "./scoring.ts";

const MOST_EVIDENCE = 10;
const LONGEST_EVIDENCE = 400;

export interface CheckVerdict {
  /** Never `unknown`: a check that cannot run has failed. */
  status: Exclude<AuditStatus, "unknown">;
  evidence: string[];
  /** Replaces the check's own fix. */
  fix?: string;
}

export interface DoctorContext {
  root: string;
  /** The defaults where Session Config is broken, so that everything else can still be checked. */
  config: LoadedConfig;
  rehearsal(): Promise<Rehearsal>;
}

export interface DoctorCheck {
  id: string;
  title: string;
  fix: string;
  /** Whatever it throws is its failure, with the error's hint as the fix. */
  run(subject: DoctorContext): CheckVerdict | Promise<CheckVerdict>;
}

export type CheckOutcome = Omit<DoctorCheck, "run"> & CheckVerdict;

/** The weights of the doctor's categories are percentages. */
export type DoctorCategory = AuditCategory<DoctorContext, CheckOutcome>;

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

async function verdictOf(run: DoctorCheck["run"], context: DoctorContext): Promise<CheckVerdict> {
  try {
    return await run(context);
  } catch (cause) {
    const failure = fail(...messageOf(cause).split("\n"));
    return cause instanceof WavegateError ? { ...failure, fix: cause.hint } : failure;
  }
}

async function runCheck(
  { run, ...check }: DoctorCheck,
  context: DoctorContext,
): Promise<CheckOutcome> {
  const verdict = await verdictOf(run, context);
  const evidence = verdict.evidence.slice(0, MOST_EVIDENCE);

  // Masked before it is clipped, since half of a secret would no longer be recognised.
  const outcome = await withMaskedEvidence({ ...check, ...verdict, evidence });
  return { ...outcome, evidence: outcome.evidence.map((line) => clip(line, LONGEST_EVIDENCE)) };
}

/** A category's `checks`, from a list of checks that may run at the same time. */
export function concurrently(checks: readonly DoctorCheck[]): DoctorCategory["checks"] {
  return (context) => Promise.all(checks.map((check) => runCheck(check, context)));
}
