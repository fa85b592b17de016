import { forSessionType, type SessionConfig } from "../config/session-config.ts";
import { listSome } from "../text/phrases.ts";
import { openProject } from "./project/open-project.ts";
import { gravestFirst, presentable, runProbes } from "./run-probes.ts";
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
  /** Scopes or probe names. Without any, `discovery-probes`. */
  scope?: string | readonly string[];
  /** Report only on these paths, which are relative to the root. */
  files?: readonly string[];
  /** Leave out the probes that ask a registry or a tracker. */
  offline?: boolean;
}

/** Runs probes and keeps what is above the thresholds and was not decided on. It writes nothing. */
export async function discover(
  context: ProbeContext,
  probes: readonly Probe[],
  { offline, showFiled }: { offline: boolean; showFiled: boolean },
): Promise<Discovery> {
  const { project, config } = context;
  const decisions = readDecisions(project.root);
  const runs = await runProbes(probes, context, offline);
  const leastSeverity = SEVERITIES.indexOf(config["discovery-severity-threshold"]);
  const leastConfidence = forSessionType(config["discovery-confidence-threshold"]);
  const hidden = { belowThreshold: 0, filed: 0, dismissed: 0 };
  const shown: DiscoveryFinding[] = [];

  for (const finding of runs.flatMap(({ findings }) => findings)) {
    const isBelow =
      finding.confidence < leastConfidence || SEVERITIES.indexOf(finding.severity) > leastSeverity;
    const decided = decisions.get(finding.fingerprint)?.decision;
    const reason =
      decided === "filed" && showFiled
        ? undefined
        : (decided ?? (isBelow ? "belowThreshold" : undefined));
    if (reason) hidden[reason]++;
    else shown.push(finding);
  }

  const unread = project.targets
    .filter((file) => file.unread)
    .map(({ path, unread }) => `${path} (${unread})`);

  return {
    findings: await Promise.all(shown.sort(gravestFirst).map(presentable)),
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

/** Finds what needs attention, and remembers it so that it can be filed or dismissed by fingerprint. */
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
  const renewed = files
    ? []
    : discovery.probes.filter(({ status }) => status === "ran").map(({ name }) => name);
  rememberFindings(root, discovery.findings, renewed);

  return { ...discovery, warnings: [...warnings, ...discovery.warnings] };
}
