import { count } from "../text/phrases.ts";
import type { Evidence } from "./project/project-file.ts";
import type { Discovery, DiscoveryFinding } from "./types.ts";

export function describePlace({ file, line }: Pick<Evidence, "file" | "line">): string {
  return [file, line].filter((part) => part !== undefined).join(":");
}

export function describeEvidence(evidence: Evidence): string {
  return [describePlace(evidence), evidence.text].filter(Boolean).join(": ");
}

function describeFinding({
  fingerprint,
  severity,
  confidence,
  title,
  evidence,
}: DiscoveryFinding): string {
  const head = `${fingerprint}  ${severity.padEnd(8)} ${String(confidence).padStart(3)}%  ${title}`;
  return [head, ...evidence.slice(0, 3).map((item) => `    ${describeEvidence(item)}`)].join("\n");
}

export function renderDiscovery({
  findings,
  complete,
  probes,
  hidden,
  warnings,
}: Discovery): string {
  const unfinished = probes.filter(({ status }) => status !== "ran" && status !== "skipped");
  const ran = probes.filter(({ status }) => status === "ran").length;
  const caveat = complete ? "" : "; not everything was checked";

  const lines = [
    ...findings.map(describeFinding),
    ...unfinished.map(({ name, status, note }) => `${name} (${status}): ${note}`),
    ...warnings,
    `${count(findings.length, "finding")} from ${count(ran, "probe")}${caveat}.`,
    `Hidden: ${hidden.belowThreshold} below the thresholds, ${hidden.filed} filed, ${hidden.dismissed} dismissed.`,
  ];
  if (findings.length > 0) lines.push("Next: wavegate discovery file|dismiss <fingerprint…>");
  return lines.join("\n");
}
