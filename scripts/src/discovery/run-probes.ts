import { createHash } from "node:crypto";
import { forSessionType } from "../config/session-config.ts";
import { messageOf } from "../errors/causes.ts";
import { maskSecrets } from "../secrets/mask-secrets.ts";
import { clip, oneLine } from "../text/phrases.ts";
import {
  type DiscoveryFinding,
  type Probe,
  type ProbeContext,
  type ProbeReport,
  type RawFinding,
  SEVERITIES,
} from "./types.ts";

const MOST_EVIDENCE = 10;

export interface ProbeRun {
  report: ProbeReport;
  findings: DiscoveryFinding[];
}

function fingerprinted(probe: string, findings: RawFinding[]): DiscoveryFinding[] {
  const seen = new Map<string, number>();
  return findings.map(({ key, anywhere, ...finding }) => {
    // Spacing, quotes and semicolons are left out, so that reformatting keeps the fingerprint.
    const identity = [
      probe,
      finding.rule,
      anywhere ? "" : finding.file,
      key.replace(/[\s"';]+/g, ""),
    ].join("\0");

    // Identical findings in one file are told apart by their order.
    const repeat = seen.get(identity) ?? 0;
    seen.set(identity, repeat + 1);
    return {
      fingerprint: createHash("sha256").update(`${identity}\0${repeat}`).digest("hex").slice(0, 12),
      probe,
      ...finding,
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

    return { report, findings: fingerprinted(name, result.findings).filter(isWanted) };
  } catch (cause) {
    return {
      report: { name, status: "failed", note: await maskSecrets(messageOf(cause)) },
      findings: [],
    };
  }
}

/**
 * Runs `discovery-parallelism` probes at a time. One that fails is reported, and stops no other.
 */
export async function runProbes(
  probes: readonly Probe[],
  context: ProbeContext,
  offline: boolean,
): Promise<ProbeRun[]> {
  const runs: ProbeRun[] = [];
  const queue = probes.entries();

  // The workers share one iterator, so each takes the next probe that none has started.
  const worker = async (): Promise<void> => {
    for (const [at, probe] of queue) runs[at] = await runProbe(probe, context, offline);
  };

  const parallelism = Math.max(forSessionType(context.config["discovery-parallelism"]), 1);
  await Promise.all(Array.from({ length: Math.min(parallelism, probes.length) }, worker));

  return runs;
}

function byPlace(a: DiscoveryFinding, b: DiscoveryFinding): number {
  const fileA = a.file ?? "";
  const fileB = b.file ?? "";
  if (fileA === fileB) return (a.line ?? 0) - (b.line ?? 0);
  return fileA < fileB ? -1 : 1;
}

export function mostSevereFirst(a: DiscoveryFinding, b: DiscoveryFinding): number {
  return (
    SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity) ||
    b.confidence - a.confidence ||
    byPlace(a, b)
  );
}

/** Masks and shortens a finding's text, since any probe may have quoted a line with a secret. */
export async function maskFinding(finding: DiscoveryFinding): Promise<DiscoveryFinding> {
  const safe = async (text: string): Promise<string> => clip(oneLine(await maskSecrets(text)), 200);
  const evidence = finding.evidence
    .slice(0, MOST_EVIDENCE)
    .map(async (item) => ({ ...item, text: await safe(item.text) }));
  return { ...finding, title: await safe(finding.title), evidence: await Promise.all(evidence) };
}
