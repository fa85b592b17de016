import type { LoadedConfig } from "../config/load-config.ts";
import { messageOf } from "../errors/causes.ts";
import { WavegateError } from "../errors/wavegate-error.ts";
import { clip } from "../text/phrases.ts";
import type { HookSandbox } from "./hook-sandbox.ts";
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
  /** Set up when a check first asks for it, and then shared. */
  sandbox(): Promise<HookSandbox>;
}

export interface DoctorCheck {
  id: string;
  title: string;
  fix: string;
  /** If it throws, the check fails, and the error's hint becomes the fix. */
  run(subject: DoctorContext): CheckVerdict | Promise<CheckVerdict>;
}

export type CheckOutcome = Omit<DoctorCheck, "run"> & CheckVerdict;

/** The weights of the doctor's categories are percentages. */
export type DoctorCategory = AuditCategory<DoctorContext, CheckOutcome>;

export const pass = (...evidence: string[]): CheckVerdict => ({ status: "pass", evidence });
export const warn = (...evidence: string[]): CheckVerdict => ({ status: "warn", evidence });
export const fail = (...evidence: string[]): CheckVerdict => ({ status: "fail", evidence });
export const skip = (reason: string): CheckVerdict => ({ status: "skip", evidence: [reason] });

/** Gives `status` if there are problems. Otherwise it passes, with `otherwise` as the evidence. */
export function passUnless(
  status: "warn" | "fail",
  problems: readonly string[],
  ...otherwise: string[]
): CheckVerdict {
  return problems.length > 0 ? { status, evidence: [...problems] } : pass(...otherwise);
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
