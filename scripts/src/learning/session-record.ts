export interface WaveRecord {
  wave: number;
  role: string;
  agent_count: number;
  files_changed: number;
  /** "pass", "fail" or "skip" in our records; free text in older ones. */
  quality: string;
}

export interface TaskRecord {
  id: string;
  title: string;
  kind: string;
  role: string;
  issue: number | null;
  status: "passed" | "carried";
  failures: number;
  /** How many of its commands failed without its code, and how many others passed. */
  evidence?: { proved: number; held: number };
  files: string[];
  refused_paths: string[];
  reason: string | null;
  /** These three place the task under its wave, and in time, in an exported trace. */
  wave?: number;
  started_at?: string;
  completed_at?: string;
}

export interface GateRecord {
  /** null for a run outside the waves. */
  wave: number | null;
  variant: string;
  passed: boolean;
  duration_ms: number;
  failed_checks: string[];
  completed_at?: string;
}

export interface Effectiveness {
  planned_issues: number;
  completed: number;
  carryover: number;
  emergent: number;
  /** From 0 to 1; null where nothing was planned. */
  completion_rate: number | null;
}

export const READINESS = ["ready", "needs-work", "blocked"] as const;
export type Readiness = (typeof READINESS)[number];

/**
 * One line of sessions.jsonl. In a record that session-orchestrator wrote, the fields that it did
 * not have are empty.
 */
export interface SessionRecord {
  schema_version?: number;
  session_id: string;
  session_type: string;
  platform?: string;
  started_at: string;
  completed_at: string;
  duration_seconds: number;
  total_waves: number;
  total_agents: number;
  total_files_changed: number;
  agent_summary: { complete: number; partial: number; failed: number; spiral: number };
  waves: WaveRecord[];
  effectiveness: Effectiveness;
  closed_issues?: number[];
  outcome: "closed" | "abandoned";
  /** Absent in the records of earlier releases. */
  verdict?: Readiness;
  goal: string;
  branch: string | null;
  /** The commit at the start. */
  head_ref: string | null;
  files: string[];
  tasks: TaskRecord[];
  gates: GateRecord[];
  stray_files: string[];
  carryover: { task: string; title: string; issue: number | null }[];
  handoff: string;
  usage?: { turns?: number; tokens: number | null; cost_usd: number | null };
  review_stats?: object;
  discovery_stats?: object;
  autopilot_run_id?: string;
}
