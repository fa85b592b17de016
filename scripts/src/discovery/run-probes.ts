import { createHash } from "node:crypto";
import { forSessionType } from "../config/session-config.ts";
import { messageOf } from "../errors/causes.ts";
import { maskSecrets } from "../secrets/mask-secrets.ts";
import { clip, oneLine } from "../text/phrases.ts";
import {
  type DiscoveryFinding,
  type Lead,
  type Probe,
  type ProbeContext,
  type ProbeReport,
  SEVERITIES,
} from "./types.ts";

const MOST_EVIDENCE = 10;

export interface ProbeRun {
  report: ProbeReport;
  findings: DiscoveryFinding[];
}

function fingerprinted(probe: string, leads: Lead[]): DiscoveryFinding[] {
  const seen = new Map<string, number>();
  return leads.map(({ key, anywhere, ...lead }) => {
    // Spacing, quotes and semicolons are a formatter's to change.
    const identity = [
      probe,
      lead.rule,
      anywhere ? "" : lead.file,
      key.replace(/[\s"';]+/g, ""),
    ].join("\0");

    const repeat = seen.get(identity) ?? 0;
    seen.set(identity, repeat + 1);
    return {
      fingerprint: createHash("sha256").update(`${identity}\0${repeat}`).digest("hex").slice(0, 12),
      probe,
      ...lead,
    };
  });
}

async function runProbe(probe: Probe, context: ProbeContext, offline: boolean): Promise<ProbeRun> {
  const { name } = probe;
  if (offline && probe.online) {
    return { report: { name, status: "not-run", note: "The run was offline." }, findings: [] };
  }

  try {
    const result = await probe.run(context);
    if ("skipped" in result) {
      return { report: { name, status: "skipped", note: result.skipped }, findings: [] };
    }

    const { wants } = context.project;
    const isWanted = ({ file, evidence }: DiscoveryFinding): boolean =>
      wants(file) || evidence.some((item) => item.file !== undefined && wants(item.file));
    const note = result.gaps?.join(" ");
    const report: ProbeReport = note
      ? { name, status: "partial", note: await maskSecrets(note) }
      : { name, status: "ran" };

    return { report, findings: fingerprinted(name, result.leads).filter(isWanted) };
  } catch (cause) {
    return {
      report: { name, status: "failed", note: await maskSecrets(messageOf(cause)) },
      findings: [],
    };
  }
}

/** Runs `discovery-parallelism` probes at a time. One that fails is reported, and stops no other. */
export async function runProbes(
  probes: readonly Probe[],
  context: ProbeContext,
  offline: boolean,
): Promise<ProbeRun[]> {
  const runs: ProbeRun[] = [];
  const queue = probes.entries();

  const work = async (): Promise<void> => {
    for (const [at, probe] of queue) runs[at] = await runProbe(probe, context, offline);
  };

  const lanes = Math.min(
    Math.max(forSessionType(context.config["discovery-parallelism"]), 1),
    probes.length,
  );
  await Promise.all(Array.from({ length: lanes }, work));

  return runs;
}

export function gravestFirst(a: DiscoveryFinding, b: DiscoveryFinding): number {
  const place =
    (a.file ?? "") === (b.file ?? "")
      ? (a.line ?? 0) - (b.line ?? 0)
      : (a.file ?? "") < (b.file ?? "")
        ? -1
        : 1;
  return (
    SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity) ||
    b.confidence - a.confidence ||
    place
  );
}

/** Fit to print or file: any probe may have quoted a line that holds a secret. */
export async function presentable(finding: DiscoveryFinding): Promise<DiscoveryFinding> {
  const safe = async (text: string): Promise<string> => clip(oneLine(await maskSecrets(text)), 200);
  const evidence = finding.evidence
    .slice(0, MOST_EVIDENCE)
    .map(async (item) => ({ ...item, text: await safe(item.text) }));
  return { ...finding, title: await safe(finding.title), evidence: await Promise.all(evidence) };
}
