import type { SessionConfig } from "../config/session-config.ts";
import type { Project } from "./project/open-project.ts";
import type { Evidence } from "./project/project-file.ts";

export const SCOPES = ["all", "code", "infra", "ui", "arch", "session", "audit", "vault"] as const;
export type Scope = (typeof SCOPES)[number];

/** Gravest first. */
export const SEVERITIES = ["critical", "high", "medium", "low"] as const;
export type Severity = (typeof SEVERITIES)[number];

/** What a probe saw, before it is given a fingerprint and filtered. */
export interface Lead {
  rule: string;
  /** What makes it the same finding next time, within its rule and file. Never a line number, count or age. */
  key: string;
  /** The key alone identifies it, whichever file shows it. */
  anywhere?: boolean;
  title: string;
  severity: Severity;
  /** 0 to 100: how likely it is to be a real fault. */
  confidence: number;
  file?: string;
  line?: number;
  evidence: Evidence[];
  fix: string;
}

export interface DiscoveryFinding extends Omit<Lead, "key" | "anywhere"> {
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

/** `gaps` names what the probe should have looked at and could not. `skipped` means that there was nothing to look at. */
export type ProbeResult = { leads: Lead[]; gaps?: string[] } | { skipped: string };

export interface Probe {
  name: string;
  scopes: readonly Exclude<Scope, "all">[];
  /** It may ask a registry or a tracker. */
  online?: true;
  /** It is about this installation more than the project, so `all` leaves it out. */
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
