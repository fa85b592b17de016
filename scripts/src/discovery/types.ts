import type { SessionConfig } from "../config/session-config.ts";
import type { Project } from "./project/open-project.ts";
import type { Evidence } from "./project/project-file.ts";

export const SCOPES = ["all", "code", "infra", "ui", "arch", "session", "audit", "vault"] as const;
type Scope = (typeof SCOPES)[number];

/** Most severe first. */
export const SEVERITIES = ["critical", "high", "medium", "low"] as const;
export type Severity = (typeof SEVERITIES)[number];

/** A finding as a probe reports it, before it is given a fingerprint and filtered. */
export interface RawFinding {
  rule: string;
  /**
   * Identifies the finding from one run to the next, within its rule and file. It must hold no line
   * number, count or age, since those change.
   */
  key: string;
  /** Leaves the file out of the fingerprint, so the finding stays the same in any file. */
  anywhere?: boolean;
  title: string;
  severity: Severity;
  /** 0 to 100: how likely it is to be a real problem. */
  confidence: number;
  file?: string;
  line?: number;
  evidence: Evidence[];
  fix: string;
}

export interface DiscoveryFinding extends Omit<RawFinding, "key" | "anywhere"> {
  fingerprint: string;
  probe: string;
}

/** One check of the plugin's own set-up, as `wavegate harness-audit` reports it. */
export interface HarnessCheck {
  id: string;
  title: string;
  status: string;
  evidence: string[];
  fix: string;
}

export interface ProbeContext {
  project: Project;
  config: SessionConfig;
  /** Passed in by the caller, because `doctor` comes later in the order of folders. */
  checkHarness?: (root: string) => Promise<HarnessCheck[]>;
}

/**
 * `gaps` names what the probe should have looked at and could not. `skipped` means that there was
 * nothing to look at.
 */
type ProbeResult = { findings: RawFinding[]; gaps?: string[] } | { skipped: string };

export interface Probe {
  name: string;
  scopes: readonly Exclude<Scope, "all">[];
  /** The probe may ask a registry or a tracker, so `--offline` leaves it out. */
  online?: true;
  /** The probe checks this installation more than the project, so the scope `all` omits it. */
  onRequest?: true;
  /** A probe that cannot run throws. */
  run(context: ProbeContext): ProbeResult | Promise<ProbeResult>;
}

export interface ProbeReport {
  name: string;
  /** Only after `ran` does "no findings" mean clean. */
  status: "ran" | "partial" | "failed" | "skipped" | "not-run";
  note?: string;
}

export interface Discovery {
  findings: DiscoveryFinding[];
  /** False where a probe failed, was not run or saw only a part. */
  complete: boolean;
  probes: ProbeReport[];
  hidden: { belowThreshold: number; filed: number; dismissed: number };
  warnings: string[];
}
