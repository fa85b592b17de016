import type { SessionConfig } from "../config/session-config.ts";
import { WavegateError } from "../errors/wavegate-error.ts";
import { codeSpan, fenced } from "../text/markdown.ts";
import { listSome } from "../text/phrases.ts";
import { openTracker } from "../tracker/open-tracker.ts";
import { createWrites } from "../tracker/session-writes.ts";
import type { NewIssue } from "../tracker/types.ts";
import { describeEvidence } from "./render-discovery.ts";
import {
  readDecisions,
  recallFindings,
  recordDecisions,
  type TriageDecision,
} from "./triage-records.ts";
import type { DiscoveryFinding } from "./types.ts";

export interface Triaged {
  fingerprint: string;
  status: "dismissed" | "filed" | "queued" | "refused" | "unchanged";
  message: string;
  issue?: number | null;
  url?: string | null;
}

const AREAS: Record<string, string> = {
  secrets: "security",
  "vulnerable-dependencies": "security",
  "ci-config": "ci",
  accessibility: "frontend",
  "untested-source": "testing",
  "idle-tests": "testing",
};

/**
 * Splits fingerprints into findings to act on and those that an earlier decision settles. It throws
 * on an unknown fingerprint, so that nothing is done by halves.
 */
function lookUp(
  root: string,
  fingerprints: readonly string[],
  settles: (earlier: TriageDecision) => boolean,
): { open: DiscoveryFinding[]; settled: Triaged[] } {
  const wanted = new Set(
    fingerprints.flatMap((entry) => entry.toLowerCase().split(/[\s,]+/)).filter(Boolean),
  );
  const findings = new Map(recallFindings(root).map((finding) => [finding.fingerprint, finding]));
  const decisions = readDecisions(root);

  const open: DiscoveryFinding[] = [];
  const settled: Triaged[] = [];
  const unknown: string[] = [];
  for (const fingerprint of wanted) {
    const earlier = decisions.get(fingerprint);
    const finding = findings.get(fingerprint);
    if (earlier && settles(earlier)) {
      const message = `Already ${earlier.decision}: ${earlier.title}`;
      settled.push({ fingerprint, status: "unchanged", message, issue: earlier.issue });
    } else if (finding) {
      open.push(finding);
    } else {
      unknown.push(fingerprint);
    }
  }

  if (unknown.length > 0) {
    throw new WavegateError(
      "unknown-finding",
      `The latest discovery has no finding ${listSome(unknown)}. Nothing was changed.`,
      { hint: "For the current fingerprints, run: wavegate discovery" },
    );
  }

  return { open, settled };
}

function decisionOn(
  { fingerprint, probe, title, file }: DiscoveryFinding,
  decision: TriageDecision["decision"],
): TriageDecision {
  return { fingerprint, decision, probe, title, file };
}

export function dismissFindings(
  root: string,
  fingerprints: readonly string[],
  reason?: string,
): Triaged[] {
  const { open, settled } = lookUp(root, fingerprints, () => true);
  recordDecisions(
    root,
    open.map((finding) => ({ ...decisionOn(finding, "dismissed"), reason })),
  );

  return [
    ...open.map(
      ({ fingerprint, title }): Triaged => ({
        fingerprint,
        status: "dismissed",
        message: `Dismissed: ${title}`,
      }),
    ),
    ...settled,
  ];
}

function issueFor({
  fingerprint,
  probe,
  title,
  severity,
  confidence,
  evidence,
  fix,
}: DiscoveryFinding): NewIssue {
  const body = [
    "## Evidence",
    fenced(evidence.map(describeEvidence).join("\n")),
    "## Suggested fix",
    fix,
    "## Acceptance",
    `- [ ] What the evidence shows is fixed`,
    `Found by the ${codeSpan(probe)} probe: severity ${severity}, confidence ${confidence}, fingerprint ${codeSpan(fingerprint)}.`,
  ].join("\n\n");

  const area = AREAS[probe] ? [`area:${AREAS[probe]}`] : [];
  return {
    title: `[Discovery] ${title}`,
    body,
    labels: ["discovery", `priority:${severity}`, "status:ready", ...area],
  };
}

/**
 * Files one issue for each finding. A finding whose issue the tracker refuses is not recorded as
 * filed, so the next discovery shows it again.
 */
export async function fileFindings(
  root: string,
  config: SessionConfig,
  fingerprints: readonly string[],
): Promise<Triaged[]> {
  const { open, settled } = lookUp(root, fingerprints, ({ decision }) => decision === "filed");
  const tracker = await openTracker(root, config);
  const outcomes = await tracker.submit(
    open.flatMap((finding) =>
      createWrites({ key: `discovery/${finding.fingerprint}`, ...issueFor(finding) }),
    ),
  );

  const results = [];
  for (const [at, finding] of open.entries()) {
    const outcome = outcomes[at];
    if (outcome) results.push({ finding, ...outcome });
  }

  const accepted = results.filter(({ status }) => status !== "refused");
  recordDecisions(
    root,
    accepted.map(({ finding, number }) => ({ ...decisionOn(finding, "filed"), issue: number })),
  );

  const filed = results.map(
    ({ finding: { fingerprint }, status, message, number, url }): Triaged => ({
      fingerprint,
      status: status === "done" ? "filed" : status,
      message,
      issue: number,
      url,
    }),
  );

  return [...filed, ...settled];
}
