import { WavegateError } from "../errors/wavegate-error.ts";
import { didYouMean } from "../text/nearest.ts";
import { accessibility } from "./probes/accessibility.ts";
import { anyTypes } from "./probes/any-types.ts";
import { churnHotspots } from "./probes/churn-hotspots.ts";
import { ciConfig } from "./probes/ci-config.ts";
import { deadReferences } from "./probes/dead-references.ts";
import { harness } from "./probes/harness.ts";
import { idleTests } from "./probes/idle-tests.ts";
import { importCycles } from "./probes/import-cycles.ts";
import { oversizedFiles } from "./probes/oversized-files.ts";
import { secrets } from "./probes/secrets.ts";
import { staleBranches } from "./probes/stale-branches.ts";
import { staleIssues } from "./probes/stale-issues.ts";
import { staleSsot } from "./probes/stale-ssot.ts";
import { staleTodos } from "./probes/stale-todos.ts";
import { suppressions } from "./probes/suppressions.ts";
import { swallowedErrors } from "./probes/swallowed-errors.ts";
import { undeclaredDependencies } from "./probes/undeclared-dependencies.ts";
import { undocumentedEnv } from "./probes/undocumented-env.ts";
import { untestedSource } from "./probes/untested-source.ts";
import { unusedDependencies } from "./probes/unused-dependencies.ts";
import { vaultNotes } from "./probes/vault-notes.ts";
import { vaultStaleness } from "./probes/vault-staleness.ts";
import { vulnerableDependencies } from "./probes/vulnerable-dependencies.ts";
import { type Probe, SCOPES } from "./types.ts";

// Probes that wait for another process come first, so that it runs while the rest read files.
export const PROBES: readonly Probe[] = [
  vulnerableDependencies,
  harness,
  staleIssues,
  staleBranches,
  churnHotspots,
  staleSsot,
  staleTodos,
  secrets,
  deadReferences,
  unusedDependencies,
  undeclaredDependencies,
  ciConfig,
  suppressions,
  anyTypes,
  swallowedErrors,
  untestedSource,
  idleTests,
  oversizedFiles,
  importCycles,
  undocumentedEnv,
  accessibility,
  vaultNotes,
  vaultStaleness,
];

const KNOWN: string[] = [...SCOPES, ...PROBES.map(({ name }) => name)];

export interface ProbeSelection {
  probes: Probe[];
  warnings: string[];
}

/**
 * The probes for some scopes and probe names, which may be separated by commas. If none is asked
 * for, the configured ones are used. An unknown name is an error when asked for, but only a warning
 * in the config, which may have been written for another tool.
 */
export function selectProbes(
  asked: readonly string[],
  configured: readonly string[],
): ProbeSelection {
  const wanted = [asked, configured].find(({ length }) => length > 0) ?? ["all"];
  const words = wanted.flatMap((entry) => entry.toLowerCase().split(/[\s,]+/)).filter(Boolean);
  const probes = PROBES.filter(
    ({ name, scopes, onRequest }) =>
      (words.includes("all") && !onRequest) ||
      [name, ...scopes].some((word) => words.includes(word)),
  );

  const warnings = words
    .filter((word) => !KNOWN.includes(word))
    .map((word) => `"${word}" is neither a scope nor a probe.${didYouMean(word, KNOWN)}`);
  const askedForUnknown = warnings.length > 0 && wanted === asked;
  if (probes.length > 0 && !askedForUnknown) return { probes, warnings };

  throw new WavegateError("usage", warnings.join(" ") || "The scope is empty.", {
    hint: `On the command line or in discovery-probes, use: ${SCOPES.join(", ")}.`,
  });
}
