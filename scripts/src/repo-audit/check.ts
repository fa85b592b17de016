import type { LoadedConfig } from "../config/load-config.ts";
import type { Project } from "../discovery/project/open-project.ts";
import { describePlace } from "../discovery/render-discovery.ts";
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

/** What a check reports if it does not pass. */
export interface Shortfall {
  status: "warn" | "fail";
  fix: string;
}

function firstFew(lines: readonly string[]): string[] {
  const rest = lines.length - MOST_EVIDENCE;
  return rest > 0 ? [...lines.slice(0, MOST_EVIDENCE), `and ${rest} more`] : [...lines];
}

/** Passes where something was found. */
export function requireAny(
  title: string,
  found: readonly string[],
  shortfall: Shortfall,
): AuditCheck {
  return found.length > 0
    ? { title, status: "pass", evidence: firstFew(found) }
    : { title, ...shortfall, evidence: ["None was found."] };
}

/** Passes where nothing was found. */
export function requireNone(
  title: string,
  found: readonly string[],
  shortfall: Shortfall,
): AuditCheck {
  return found.length > 0
    ? { title, ...shortfall, evidence: firstFew(found) }
    : { title, status: "pass", evidence: ["No fault was found."] };
}

export function notApplicable(title: string, reason: string): AuditCheck {
  return { title, status: "skip", evidence: [reason] };
}

/** The paths that match a pattern, among the project's own files and its tests. */
export function pathsLike({ files }: Project, pattern: RegExp): string[] {
  return files
    .filter(({ path, role }) => role !== "foreign" && role !== "sample" && pattern.test(path))
    .map(({ path }) => path);
}

/** A probe's outcome as a check. It passes only where the probe ran in full. */
export function probeCheck({ discovery }: RepoFacts, probe: string, title: string): AuditCheck {
  const findings = discovery.findings.filter((finding) => finding.probe === probe);
  const [mostSevere] = findings;
  if (mostSevere) {
    const status =
      mostSevere.severity === "critical" || mostSevere.severity === "high" ? "fail" : "warn";
    const lines = findings.map((finding) =>
      [describePlace(finding), finding.title].filter(Boolean).join(": "),
    );
    return requireNone(title, lines, { status, fix: mostSevere.fix });
  }

  const { status, note = "" } = discovery.probes.find(({ name }) => name === probe) ?? {};
  if (status === "ran") {
    return { title, status: "pass", evidence: [`The ${probe} probe found nothing.`] };
  }

  return status === "skipped"
    ? notApplicable(title, note)
    : { title, status: "unknown", evidence: [note] };
}

/**
 * Whether the gate has a command of this kind. A built-in default is a guess, so it does not count.
 */
export function gateCommandCheck(
  { gate }: RepoFacts,
  kind: string,
  title: string,
  status: Shortfall["status"],
): AuditCheck {
  const commands = gate.checks
    .filter((check) => check.kind === kind && check.command && check.source !== "default")
    .map(({ command, source, cwd }) => `${command}${cwd === "." ? "" : ` in ${cwd}`} (${source})`);

  return requireAny(title, commands, {
    status,
    fix: `Add one, or name it as ${kind}-command in Session Config.`,
  });
}
