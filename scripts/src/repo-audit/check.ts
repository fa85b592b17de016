import type { LoadedConfig } from "../config/load-config.ts";
import type { Project } from "../discovery/project/open-project.ts";
import { placeOf } from "../discovery/render-discovery.ts";
import type { Discovery } from "../discovery/types.ts";
import type { AuditCategory, AuditCheck } from "../doctor/scoring.ts";
import type { Stack } from "../gate/detect/project-files.ts";
import type { GatePlan } from "../gate/gate-plan.ts";

const MOST_EVIDENCE = 5;

export interface RepoFacts {
  project: Project;
  config: LoadedConfig;
  stacks: Stack[];
  gate: GatePlan;
  discovery: Discovery;
}

export type RepoCategory = AuditCategory<RepoFacts>;

export interface Shortfall {
  status: "warn" | "fail";
  fix: string;
}

function some(lines: readonly string[]): string[] {
  const rest = lines.length - MOST_EVIDENCE;
  return [...lines.slice(0, MOST_EVIDENCE), ...(rest > 0 ? [`and ${rest} more`] : [])];
}

/** Passes where something was found. */
export function needs(title: string, found: readonly string[], lapse: Shortfall): AuditCheck {
  return found.length > 0
    ? { title, status: "pass", evidence: some(found) }
    : { title, ...lapse, evidence: ["None was found."] };
}

/** Passes where nothing was found. */
export function forbids(title: string, found: readonly string[], lapse: Shortfall): AuditCheck {
  return found.length > 0
    ? { title, ...lapse, evidence: some(found) }
    : { title, status: "pass", evidence: ["No fault was found."] };
}

export function notApplicable(title: string, reason: string): AuditCheck {
  return { title, status: "skip", evidence: [reason] };
}

export function pathsLike({ files }: Project, pattern: RegExp): string[] {
  return files
    .filter(({ path, role }) => role !== "foreign" && role !== "sample" && pattern.test(path))
    .map(({ path }) => path);
}

/** A probe's outcome as a check. It passes only where the probe ran in full. */
export function probed({ discovery }: RepoFacts, probe: string, title: string): AuditCheck {
  const findings = discovery.findings.filter((finding) => finding.probe === probe);
  const [gravest] = findings;
  if (gravest) {
    const status = gravest.severity === "critical" || gravest.severity === "high" ? "fail" : "warn";
    const lines = findings.map((finding) =>
      [placeOf(finding), finding.title].filter(Boolean).join(": "),
    );
    return forbids(title, lines, { status, fix: gravest.fix });
  }

  const { status, note = "" } = discovery.probes.find(({ name }) => name === probe) ?? {};
  if (status === "ran") {
    return { title, status: "pass", evidence: [`The ${probe} probe found nothing.`] };
  }

  return status === "skipped"
    ? notApplicable(title, note)
    : { title, status: "unknown", evidence: [note] };
}

/** Whether the gate has a command of this kind. A built-in default is a guess, so it does not count. */
export function gateHas(
  { gate }: RepoFacts,
  kind: string,
  title: string,
  status: Shortfall["status"],
): AuditCheck {
  const commands = gate.checks.flatMap((check) =>
    check.kind === kind && check.command && check.source !== "default"
      ? `${check.command} (${check.source})`
      : [],
  );
  return needs(title, commands, {
    status,
    fix: `Add one, or name it as ${kind}-command in Session Config.`,
  });
}
