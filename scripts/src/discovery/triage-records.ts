import { ensureUnionMerge, metricsPath } from "../learning/metrics-files.ts";
import {
  appendJsonLines,
  readJsonLines,
  readRecord,
  refuseNewer,
  writeRecord,
} from "../store/json-lines.ts";
import { ensureStateDir, statePath } from "../store/layout.ts";
import type { DiscoveryFinding } from "./types.ts";

const VERSION = 1;
const DECISIONS = "discovery.jsonl";
const LATEST = "findings.jsonl";

export interface TriageDecision {
  fingerprint: string;
  decision: "filed" | "dismissed";
  probe: string;
  title: string;
  file?: string;
  reason?: string;
  /** null while the tracker's outbox holds it. */
  issue?: number | null;
}

/**
 * What the team has decided, by fingerprint. The file is committed, so a decision holds in every
 * clone.
 */
export function readDecisions(root: string): Map<string, TriageDecision> {
  const file = metricsPath(root, DECISIONS);
  const { records } = readJsonLines(file);
  for (const record of records) refuseNewer(file, record.schema_version, VERSION);
  const decisions = records.filter(
    ({ decision }) => decision === "filed" || decision === "dismissed",
  ) as unknown as TriageDecision[];
  return new Map(decisions.map((decision) => [decision.fingerprint, decision]));
}

export function recordDecisions(root: string, decisions: readonly TriageDecision[]): void {
  if (decisions.length === 0) return;
  const decided_at = new Date().toISOString();
  ensureUnionMerge(root);
  appendJsonLines(
    metricsPath(root, DECISIONS),
    decisions.map((decision) => ({ schema_version: VERSION, ...decision, decided_at })),
  );
}

/** The findings that the latest runs on this machine showed. */
export function recallFindings(root: string): DiscoveryFinding[] {
  return (
    readRecord<{ findings: DiscoveryFinding[] }>(statePath(root, LATEST), VERSION)?.findings ?? []
  );
}

/**
 * Stores findings for `file` and `dismiss`. The stored findings of the `renewed` probes are
 * dropped.
 */
export function rememberFindings(
  root: string,
  findings: readonly DiscoveryFinding[],
  renewed: readonly string[],
): void {
  const fresh = new Set(findings.map(({ fingerprint }) => fingerprint));
  const kept = recallFindings(root).filter(
    ({ probe, fingerprint }) => !renewed.includes(probe) && !fresh.has(fingerprint),
  );
  ensureStateDir(root);
  writeRecord(statePath(root, LATEST), VERSION, { findings: [...kept, ...findings] });
}
