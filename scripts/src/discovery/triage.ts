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

/** Splits fingerprints into findings to act on and those already settled. One that is unknown stops them all. */
function lookUp(
  root: string,
  fingerprints: readonly string[],
  settles: (earlier: TriageDecision) => boolean,
): { open: DiscoveryFinding[]; settled: Triaged[] } {
  const wanted = [
    ...new Set(
      fingerprints.flatMap((entry) => entry.toLowerCase().split(/[\s,]+/)).filter(Boolean),
    ),
  ];
  const findings = new Map(recallFindings(root).map((finding) => [finding.fingerprint, finding]));
  const decisions = readDecisions(root);
  const settled = wanted.flatMap((fingerprint): Triaged[] => {
    const earlier = decisions.get(fingerprint);
    if (!earlier || !settles(earlier)) return [];

    return [
      {
        fingerprint,
        status: "unchanged",
        message: `Already ${earlier.decision}: ${earlier.title}`,
        issue: earlier.issue,
      },
    ];
  });

  const rest = wanted.filter(
    (fingerprint) => !settled.some((entry) => entry.fingerprint === fingerprint),
  );
  const unknown = rest.filter((fingerprint) => !findings.has(fingerprint));
  if (unknown.length > 0) {
    throw new WavegateError(
      "unknown-finding",
      `The latest discovery has no finding ${listSome(unknown)}. Nothing was changed.`,
      {
        hint: "For the current fingerprints, run: wavegate discovery",
      },
    );
  }

  return { open: rest.flatMap((fingerprint) => findings.get(fingerprint) ?? []), settled };
}

function decide(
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
    open.map((finding) => ({ ...decide(finding, "dismissed"), reason })),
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

/** One issue for each finding. One that the tracker refuses is not recorded, so it shows again. */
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

  const results = open.flatMap((finding, at) => (outcomes[at] ? { finding, ...outcomes[at] } : []));
  const accepted = results.filter(({ status }) => status !== "refused");
  recordDecisions(
    root,
    accepted.map(({ finding, number }) => ({ ...decide(finding, "filed"), issue: number })),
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
