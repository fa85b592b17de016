import type { LoadedConfig } from "../config/load-config.ts";
import { openProject } from "../discovery/project/open-project.ts";
import { discover } from "../discovery/run-discovery.ts";
import { PROBES } from "../discovery/select-probes.ts";
import { detectStacks } from "../gate/detect/detect-stacks.ts";
import { resolveGate } from "../gate/resolve-gate.ts";
import { maskSecrets } from "../secrets/mask-secrets.ts";
import { ci } from "./categories/ci.ts";
import { codeQuality } from "./categories/code-quality.ts";
import { configuration } from "./categories/configuration.ts";
import { documentation } from "./categories/documentation.ts";
import { gitHygiene } from "./categories/git-hygiene.ts";
import { mcp } from "./categories/mcp.ts";
import { security } from "./categories/security.ts";
import { testing } from "./categories/testing.ts";
import type { Category, Check, Facts } from "./check.ts";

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
const POINTS: Partial<Record<Check["status"], number>> = { pass: 10, warn: 5, fail: 0 };

export interface RepoAudit {
  /** 0 to 10: the mean of the categories that have a score. */
  score: number | null;
  /** False where a check is `unknown` or a file could not be read. */
  complete: boolean;
  stacks: string[];
  categories: { name: string; score: number | null; checks: Check[] }[];
  warnings: string[];
}

function mean(values: number[]): number | null {
  return values.length === 0
    ? null
    : Math.round((10 * values.reduce((sum, value) => sum + value)) / values.length) / 10;
}

async function runCategory(
  { name, checks: read }: Category,
  facts: Facts,
): Promise<RepoAudit["categories"][number]> {
  const masked = async (check: Check): Promise<Check> => ({
    ...check,
    evidence: await Promise.all(check.evidence.map(maskSecrets)),
  });
  const checks = await Promise.all((await read(facts)).map(masked));
  return { name, score: mean(checks.flatMap(({ status }) => POINTS[status] ?? [])), checks };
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

  // A fault that is filed, or too slight for the team's triage, is still there.
  const everySeverity = { ...config.values, "discovery-severity-threshold": "low" } as const;
  const discovery = await discover({ project, config: everySeverity }, probes, {
    offline,
    showFiled: true,
  });
  const facts = { project, config, gate, discovery, stacks: detectStacks(root) };
  const categories = await Promise.all(CATEGORIES.map((category) => runCategory(category, facts)));

  return {
    score: mean(categories.flatMap(({ score }) => score ?? [])),
    complete: discovery.complete,
    stacks: facts.stacks.map(({ name }) => name),
    categories,
    warnings: discovery.warnings,
  };
}
