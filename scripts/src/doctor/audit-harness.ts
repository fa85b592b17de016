import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type LoadedConfig, loadConfig } from "../config/load-config.ts";
import { DEFAULT_CONFIG } from "../config/session-config.ts";
import { messageOf } from "../errors/causes.ts";
import { ensureUnionMerge, metricsPath } from "../learning/metrics-files.ts";
import { pluginVersion } from "../process/plugin.ts";
import { appendJsonLines } from "../store/json-lines.ts";
import { configHygiene } from "./categories/config-hygiene.ts";
import { gateCoverage } from "./categories/gate-coverage.ts";
import { hookIntegrity } from "./categories/hook-integrity.ts";
import { persistenceHealth } from "./categories/persistence-health.ts";
import { pluginRoot } from "./categories/plugin-root.ts";
import { policyFreshness } from "./categories/policy-freshness.ts";
import { sessionDiscipline } from "./categories/session-discipline.ts";
import type { CheckOutcome } from "./check.ts";
import { createHookSandbox, type HookSandbox } from "./hook-sandbox.ts";
import { runAudit, type ScoredAudit } from "./scoring.ts";

const CATEGORIES = [
  sessionDiscipline,
  gateCoverage,
  hookIntegrity,
  persistenceHealth,
  pluginRoot,
  configHygiene,
  policyFreshness,
];
const RECORD_VERSION = 1;

export interface HarnessAudit extends ScoredAudit<CheckOutcome> {
  warnings: string[];
}

function configOrDefaults(root: string): LoadedConfig {
  try {
    return loadConfig(root);
  } catch {
    // The Config Hygiene category reports the error.
    return { values: DEFAULT_CONFIG, file: null, sources: {}, warnings: [] };
  }
}

/**
 * Appends the scores to the project's metrics, and returns a warning if that fails. The evidence is
 * left out, because the file is committed and the evidence names this machine's paths.
 */
function record(root: string, { score, categories }: ScoredAudit<CheckOutcome>): string[] {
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

/**
 * Tests whether Wavegate works in a project. Whatever is broken there becomes a failed check, never
 * an error.
 */
export async function checkHarness(root: string): Promise<ScoredAudit<CheckOutcome>> {
  const config = configOrDefaults(root);
  let folder: string | undefined;
  let settingUp: Promise<HookSandbox> | undefined;

  const sandbox = (): Promise<HookSandbox> => {
    folder ??= realpathSync.native(mkdtempSync(join(tmpdir(), "wavegate-audit-")));
    settingUp ??= createHookSandbox(root, config, folder);
    return settingUp;
  };

  const audit = await runAudit(CATEGORIES, { root, config, sandbox });
  if (folder) rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  return audit;
}

/** `checkHarness`, with the result added to the project's records. */
export async function auditHarness(root: string): Promise<HarnessAudit> {
  const result = await checkHarness(root);
  return {
    ...result,
    warnings: configOrDefaults(root).values.persistence ? record(root, result) : [],
  };
}
