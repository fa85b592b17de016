import type { LoadedConfig } from "../config/load-config.ts";
import { openProject } from "../discovery/project/open-project.ts";
import { discover } from "../discovery/run-discovery.ts";
import { PROBES } from "../discovery/select-probes.ts";
import { runAudit, type ScoredAudit, withMaskedEvidence } from "../doctor/scoring.ts";
import { detectChecks, stacksOf } from "../gate/detect-checks.ts";
import { resolveGate } from "../gate/resolve-gate.ts";
import { ci } from "./categories/ci.ts";
import { codeQuality } from "./categories/code-quality.ts";
import { configuration } from "./categories/configuration.ts";
import { documentation } from "./categories/documentation.ts";
import { gitHygiene } from "./categories/git-hygiene.ts";
import { mcp } from "./categories/mcp.ts";
import { security } from "./categories/security.ts";
import { testing } from "./categories/testing.ts";
import type { RepoCategory } from "./check.ts";

const CATEGORIES = [
  configuration,
  codeQuality,
  gitHygiene,
  ci,
  testing,
  security,
  documentation,
  mcp,
];

export interface RepoAudit extends ScoredAudit {
  /** False where a check is `unknown` or a file could not be read. */
  complete: boolean;
  stacks: string[];
  warnings: string[];
}

function masked({ name, checks }: RepoCategory): RepoCategory {
  return {
    name,
    checks: async (facts) => Promise.all((await checks(facts)).map(withMaskedEvidence)),
  };
}

/** The state of a repository in eight categories. It writes nothing. */
export async function auditRepo(
  root: string,
  config: LoadedConfig,
  offline = false,
): Promise<RepoAudit> {
  const gate = resolveGate(root, config);
  const project = await openProject(root, { exclude: config.values["discovery-exclude-paths"] });
  const probes = PROBES.filter(
    ({ name, scopes, onRequest }) =>
      !onRequest && !scopes.includes("vault") && name !== "stale-issues",
  );

  // A problem counts in the audit even if it has been filed, or is below the team's severity
  // threshold.
  const everySeverity = { ...config.values, "discovery-severity-threshold": "low" } as const;
  const discovery = await discover({ project, config: everySeverity }, probes, {
    offline,
    showFiled: true,
  });
  const facts = { project, config, gate, discovery, stacks: stacksOf(detectChecks(root).parts) };
  const { score, categories } = await runAudit(CATEGORIES.map(masked), facts);

  return {
    score,
    complete: discovery.complete,
    stacks: [...new Set(facts.stacks.map(({ name }) => name))],
    categories,
    warnings: discovery.warnings,
  };
}
