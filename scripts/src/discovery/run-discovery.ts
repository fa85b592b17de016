import { forSessionType, type SessionConfig } from "../config/session-config.ts";
import { listSome } from "../text/phrases.ts";
import { openProject } from "./project/open-project.ts";
import { maskFinding, mostSevereFirst, runProbes } from "./run-probes.ts";
import { selectProbes } from "./select-probes.ts";
import { readDecisions, rememberFindings } from "./triage-records.ts";
import {
  type Discovery,
  type DiscoveryFinding,
  type Probe,
  type ProbeContext,
  SEVERITIES,
} from "./types.ts";

export interface DiscoveryOptions extends Pick<ProbeContext, "checkHarness"> {
  /** Scopes or probe names. Without any, those in `discovery-probes` run. */
  scope?: string | readonly string[];
  /** Report only on these paths, which are relative to the root. */
  files?: readonly string[];
  /** Leave out the probes that ask a registry or a tracker. */
  offline?: boolean;
}

function isBelowThresholds(
  { severity, confidence }: DiscoveryFinding,
  config: SessionConfig,
): boolean {
  const leastSeverity = config["discovery-severity-threshold"];
  return (
    confidence < forSessionType(config["discovery-confidence-threshold"]) ||
    SEVERITIES.indexOf(severity) > SEVERITIES.indexOf(leastSeverity)
  );
}

/**
 * Runs probes, and keeps the findings that are above the thresholds and that nobody has filed or
 * dismissed. It writes nothing.
 */
export async function discover(
  context: ProbeContext,
  probes: readonly Probe[],
  { offline, showFiled }: { offline: boolean; showFiled: boolean },
): Promise<Discovery> {
  const { project, config } = context;
  const decisions = readDecisions(project.root);
  const runs = await runProbes(probes, context, offline);

  const hidden = { belowThreshold: 0, filed: 0, dismissed: 0 };
  const shown: DiscoveryFinding[] = [];
  for (const finding of runs.flatMap(({ findings }) => findings)) {
    const decision = decisions.get(finding.fingerprint)?.decision;
    if (decision === "filed" && showFiled) shown.push(finding);
    else if (decision) hidden[decision]++;
    else if (isBelowThresholds(finding, config)) hidden.belowThreshold++;
    else shown.push(finding);
  }

  const unread = project.targets
    .filter((file) => file.unread)
    .map(({ path, unread }) => `${path} (${unread})`);

  return {
    findings: await Promise.all(shown.sort(mostSevereFirst).map(maskFinding)),
    complete:
      unread.length === 0 &&
      runs.every(({ report }) => report.status === "ran" || report.status === "skipped"),
    probes: runs.map(({ report }) => report),
    hidden,
    warnings:
      unread.length > 0
        ? [`Not read: ${listSome(unread)}. List them in discovery-exclude-paths if that is fine.`]
        : [],
  };
}

/**
 * Finds what needs attention, and remembers it so that it can be filed or dismissed by fingerprint.
 */
export async function runDiscovery(
  root: string,
  config: SessionConfig,
  { scope = [], files, offline = false, checkHarness }: DiscoveryOptions = {},
): Promise<Discovery> {
  const { probes, warnings } = selectProbes([scope].flat(), config["discovery-probes"]);
  const project = await openProject(root, {
    exclude: config["discovery-exclude-paths"],
    only: files,
  });
  const discovery = await discover({ project, config, checkHarness }, probes, {
    offline,
    showFiled: false,
  });

  // A run on some files only does not replace what a probe found in the others.
  const renewed = files
    ? []
    : discovery.probes.filter(({ status }) => status === "ran").map(({ name }) => name);
  rememberFindings(root, discovery.findings, renewed);

  return { ...discovery, warnings: [...warnings, ...discovery.warnings] };
}
