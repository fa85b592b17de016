import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type LoadedConfig, loadConfig } from "../config/load-config.ts";
import { DEFAULT_CONFIG } from "../config/session-config.ts";
import { messageOf } from "../errors/causes.ts";
import { WavegateError } from "../errors/wavegate-error.ts";
import { ensureUnionMerge, metricsPath } from "../learning/metrics-files.ts";
import { sum } from "../learning/rates.ts";
import { pluginVersion } from "../process/plugin.ts";
import { maskSecrets } from "../secrets/mask-secrets.ts";
import { appendJsonLines } from "../store/json-lines.ts";
import { clip } from "../text/phrases.ts";
import { configHygiene } from "./categories/config-hygiene.ts";
import { gateCoverage } from "./categories/gate-coverage.ts";
import { hookIntegrity } from "./categories/hook-integrity.ts";
import { persistenceHealth } from "./categories/persistence-health.ts";
import { pluginRoot } from "./categories/plugin-root.ts";
import { policyFreshness } from "./categories/policy-freshness.ts";
import { sessionDiscipline } from "./categories/session-discipline.ts";
import { type Category, type Check, type CheckVerdict, fail, type Subject } from "./check.ts";
import { type Rehearsal, rehearse } from "./rehearsal.ts";

const CATEGORIES = [
  sessionDiscipline,
  gateCoverage,
  hookIntegrity,
  persistenceHealth,
  pluginRoot,
  configHygiene,
  policyFreshness,
];
const POINTS = { pass: 10, warn: 5, fail: 0 };
const RECORD_VERSION = 1;

export type CheckOutcome = Omit<Check, "run"> & CheckVerdict;

export interface HarnessAudit {
  /** 0 to 10, by the categories' weights. */
  score: number;
  categories: { name: string; weight: number; score: number; checks: CheckOutcome[] }[];
  warnings: string[];
}

const toTenth = (value: number): number => Math.round(value * 10) / 10;

function configOrDefaults(root: string): LoadedConfig {
  try {
    return loadConfig(root);
  } catch {
    // Config Hygiene reports why.
    return { values: DEFAULT_CONFIG, file: null, sources: {}, warnings: [] };
  }
}

async function runCheck({ run, ...check }: Check, subject: Subject): Promise<CheckOutcome> {
  let verdict: CheckVerdict;
  try {
    verdict = await run(subject);
  } catch (cause) {
    verdict = {
      ...fail(...messageOf(cause).split("\n")),
      ...(cause instanceof WavegateError && { fix: cause.hint }),
    };
  }

  const masked = await Promise.all(verdict.evidence.slice(0, 10).map(maskSecrets));
  return { ...check, ...verdict, evidence: masked.map((line) => clip(line, 400)) };
}

async function runCategory(
  category: Category,
  subject: Subject,
): Promise<HarnessAudit["categories"][number]> {
  const checks = await Promise.all(category.checks.map((check) => runCheck(check, subject)));
  const points = checks.flatMap(({ status }) => (status === "skip" ? [] : POINTS[status]));
  return {
    name: category.name,
    weight: category.weight,
    score: toTenth(sum(points) / points.length),
    checks,
  };
}

/** The evidence stays out of the record, which is committed: it names this machine's paths. */
function record(root: string, { score, categories }: Omit<HarnessAudit, "warnings">): string[] {
  const scores = categories.map(({ checks, ...category }) => ({
    ...category,
    checks: checks.map(({ id, status }) => ({ id, status })),
  }));
  const stamp = {
    schema_version: RECORD_VERSION,
    timestamp: new Date().toISOString(),
    version: pluginVersion(),
  };

  try {
    ensureUnionMerge(root);
    appendJsonLines(metricsPath(root, "audit.jsonl"), [{ ...stamp, score, categories: scores }]);
    return [];
  } catch (cause) {
    return [`The result was not recorded: ${messageOf(cause)}`];
  }
}

/** Tests whether Wavegate works in a project. Whatever is broken there becomes a failed check, never an error. */
export async function checkHarness(root: string): Promise<Omit<HarnessAudit, "warnings">> {
  const config = configOrDefaults(root);
  let stage: string | undefined;
  let rehearsing: Promise<Rehearsal> | undefined;

  const rehearsal = (): Promise<Rehearsal> => {
    stage ??= realpathSync.native(mkdtempSync(join(tmpdir(), "wavegate-audit-")));
    rehearsing ??= rehearse(root, config, stage);
    return rehearsing;
  };

  const categories = await Promise.all(
    CATEGORIES.map((one) => runCategory(one, { root, config, rehearsal })),
  );
  if (stage) rmSync(stage, { recursive: true, force: true, maxRetries: 5 });
  const score = toTenth(sum(categories.map(({ score, weight }) => score * weight)) / 100);

  return { score, categories };
}

/** The same, with the result added to the project's records. */
export async function auditHarness(root: string): Promise<HarnessAudit> {
  const result = await checkHarness(root);
  return {
    ...result,
    warnings: configOrDefaults(root).values.persistence ? record(root, result) : [],
  };
}
