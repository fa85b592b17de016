// What `harness-audit` and `repo-audit` share: checks in categories, scored from 0 to 10.
import { sum } from "../learning/rates.ts";
import { maskSecrets } from "../secrets/mask-secrets.ts";

/** `skip` does not apply here, and `unknown` could not be checked. Neither is scored. */
export type AuditStatus = "pass" | "warn" | "fail" | "skip" | "unknown";

export interface AuditCheck {
  title: string;
  status: AuditStatus;
  evidence: string[];
  fix?: string;
}

export interface AuditCategory<Context, Check extends AuditCheck = AuditCheck> {
  name: string;
  /** Its share of the audit's score. Where none is given, categories count equally. */
  weight?: number;
  checks(context: Context): Check[] | Promise<Check[]>;
}

interface ScoredCategory<Check extends AuditCheck = AuditCheck> {
  name: string;
  weight?: number;
  /** The mean of its checks' points; null where no check is scored. */
  score: number | null;
  checks: Check[];
}

export interface ScoredAudit<Check extends AuditCheck = AuditCheck> {
  /** The weighted mean of the categories that have a score. */
  score: number | null;
  categories: ScoredCategory<Check>[];
}

const POINTS: Record<AuditStatus, number | null> = {
  pass: 10,
  warn: 5,
  fail: 0,
  skip: null,
  unknown: null,
};

/** Rounded to one decimal place. Items without a score are left out. */
function weightedMean(items: readonly { score: number | null; weight?: number }[]): number | null {
  const scored = items.filter(({ score }) => score !== null);
  if (scored.length === 0) return null;

  const total = sum(scored.map(({ score, weight = 1 }) => (score ?? 0) * weight));
  const totalWeight = sum(scored.map(({ weight = 1 }) => weight));
  return Math.round((10 * total) / totalWeight) / 10;
}

/** Evidence may quote any file or command, and the report may be pasted anywhere. */
export async function withMaskedEvidence<Check extends AuditCheck>(check: Check): Promise<Check> {
  return { ...check, evidence: await Promise.all(check.evidence.map(maskSecrets)) };
}

/** Runs every category's checks, and scores the categories and the whole. */
export async function runAudit<Context, Check extends AuditCheck>(
  categories: readonly AuditCategory<Context, Check>[],
  context: Context,
): Promise<ScoredAudit<Check>> {
  const scored = await Promise.all(
    categories.map(async ({ checks: run, ...category }) => {
      const checks = await run(context);
      const score = weightedMean(checks.map(({ status }) => ({ score: POINTS[status] })));
      return { ...category, score, checks };
    }),
  );
  return { score: weightedMean(scored), categories: scored };
}
