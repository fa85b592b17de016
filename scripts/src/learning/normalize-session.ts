import type { JsonObject } from "../store/json-values.ts";
import { isObject } from "../store/json-values.ts";
import {
  countOf,
  numberOf,
  objectOf,
  objectsOf,
  textIfAny,
  textsOf,
  timeOf,
} from "./loose-values.ts";
import {
  type Effectiveness,
  type GateRecord,
  READINESS,
  type SessionRecord,
  type TaskRecord,
  type WaveRecord,
} from "./session-record.ts";

/** The first of some spellings that holds a count. */
const firstCount = (...values: unknown[]): number | undefined =>
  values.map(countOf).find((count) => count !== undefined);

function readWave(wave: JsonObject, at: number): WaveRecord {
  return {
    wave: numberOf(wave.wave ?? wave.wave_number) ?? at + 1,
    role: textIfAny(wave.role) ?? "",
    agent_count:
      firstCount(
        wave.agent_count,
        wave.agents,
        wave.agents_dispatched,
        wave.dispatched,
        wave.agent_count_started,
        wave.agents_started,
        wave.agent_count_completed,
        wave.agents_completed,
      ) ?? 0,
    files_changed: countOf(wave.files_changed) ?? 0,
    quality: textIfAny(wave.quality ?? wave.quality_check) ?? "",
  };
}

function readTask(task: JsonObject): TaskRecord {
  return {
    id: textIfAny(task.id) ?? "",
    title: textIfAny(task.title) ?? "",
    kind: textIfAny(task.kind) ?? "work",
    role: textIfAny(task.role) ?? "",
    issue: numberOf(task.issue) ?? null,
    status: task.status === "passed" ? "passed" : "carried",
    failures: countOf(task.failures) ?? 0,
    files: textsOf(task.files),
    refused_paths: textsOf(task.refused_paths),
    ...(task.evidence !== undefined && {
      evidence: {
        proved: numberOf(objectOf(task.evidence).proved) ?? 0,
        held: numberOf(objectOf(task.evidence).held) ?? 0,
      },
    }),
    reason: textIfAny(task.reason) ?? null,
    wave: numberOf(task.wave),
    started_at: timeOf(task.started_at),
    completed_at: timeOf(task.completed_at),
  };
}

function readGate(gate: JsonObject): GateRecord {
  return {
    wave: numberOf(gate.wave) ?? null,
    variant: textIfAny(gate.variant) ?? "",
    passed: gate.passed === true,
    duration_ms: numberOf(gate.duration_ms) ?? 0,
    failed_checks: textsOf(gate.failed_checks),
    completed_at: timeOf(gate.completed_at),
  };
}

const closedIssuesOf = (raw: JsonObject): unknown =>
  raw.closed_issues ?? raw.issues_closed ?? raw.completed_issues;

function readEffectiveness(raw: JsonObject): Effectiveness {
  const given = objectOf(raw.effectiveness);
  const completed = firstCount(
    given.completed,
    given.completed_issues,
    given.shipped_issues,
    closedIssuesOf(raw),
  );
  const carried = firstCount(
    given.carryover,
    given.carryover_issues,
    raw.carryover,
    raw.carryover_issues,
    raw.issues_carried_over,
  );
  const accountedFor = completed === undefined || carried === undefined ? 0 : completed + carried;
  const planned =
    firstCount(given.planned_issues, raw.issues_planned, raw.planned_issues) ?? accountedFor;
  const stated = numberOf(given.completion_rate);

  // Some records give a percentage. A rate a little over 1 is no percentage: that session closed
  // more than it had planned.
  const rate = stated !== undefined && stated > 5 ? stated / 100 : stated;
  const canCompute = planned > 0 && completed !== undefined && given.completion_rate !== null;
  const completion = rate ?? (canCompute ? completed / planned : undefined);

  return {
    planned_issues: planned,
    completed: completed ?? Math.round((completion ?? 0) * planned),
    carryover: carried ?? 0,
    emergent:
      firstCount(
        given.emergent,
        given.emergent_work,
        raw.emergent_issues,
        raw.new_issues,
        raw.issues_filed,
        raw.issues_created,
        raw.new_issues_created,
      ) ?? 0,
    completion_rate: completion === undefined ? null : Math.min(1, completion),
  };
}

/** The start time in an id of the form `<branch>-<YYYY-MM-DD>-<HHmm>`. */
function timeInId(id: string): string | undefined {
  const [, day, hour = "00", minute = "00"] = /(\d{4}-\d\d-\d\d)(?:-(\d\d)(\d\d))?/.exec(id) ?? [];
  return timeOf(`${day}T${hour}:${minute}`);
}

/**
 * Reads a line of sessions.jsonl in any of its past formats. Undefined if it lacks an id or a date.
 */
export function normalizeSession(raw: JsonObject): SessionRecord | undefined {
  const id = textIfAny(raw.session_id);
  const ended = timeOf(raw.completed_at) ?? timeOf(raw.ended_at);
  const minutes = numberOf(raw.duration_minutes) ?? numberOf(raw.duration_min);
  const started = timeOf(raw.started_at) ?? ended ?? timeInId(id ?? "");
  if (!id || !started) return undefined;

  const waves = objectsOf(raw.waves).map(readWave);
  const files = textsOf(raw.files ?? raw.files_changed);
  const agents = (key: string): number =>
    firstCount(objectOf(raw.agent_summary)[key], raw[`agents_${key}`]) ?? 0;
  const closed = closedIssuesOf(raw);
  const usage = objectOf(raw.usage);

  return {
    schema_version: numberOf(raw.schema_version) ?? 0,
    session_id: id,
    session_type: textIfAny(raw.session_type ?? raw.type ?? raw.mode)?.toLowerCase() ?? "unknown",
    platform: textIfAny(raw.platform),
    started_at: started,
    completed_at: ended ?? started,
    duration_seconds:
      numberOf(raw.duration_seconds) ??
      (minutes === undefined ? undefined : Math.round(minutes * 60)) ??
      Math.max(0, Math.round((Date.parse(ended ?? started) - Date.parse(started)) / 1000)),
    total_waves:
      countOf(raw.total_waves ?? raw.waves_total ?? raw.waves_completed ?? raw.waves) ?? 0,
    total_agents:
      firstCount(raw.total_agents, raw.agents_dispatched) ??
      waves.reduce((sum, wave) => sum + wave.agent_count, 0),
    total_files_changed:
      countOf(raw.total_files_changed ?? raw.files_changed) ??
      (files.length || waves.reduce((sum, wave) => sum + wave.files_changed, 0)),
    agent_summary: {
      complete: agents("complete"),
      partial: agents("partial"),
      failed: agents("failed"),
      spiral: agents("spiral"),
    },
    waves,
    effectiveness: readEffectiveness(raw),
    closed_issues: Array.isArray(closed) ? closed.filter(Number.isInteger) : undefined,
    outcome: (raw.outcome ?? raw.status) === "abandoned" ? "abandoned" : "closed",
    goal: textIfAny(raw.goal) ?? "",
    branch: textIfAny(raw.branch) ?? null,
    head_ref: textIfAny(raw.head_ref) ?? null,
    files,
    tasks: objectsOf(raw.tasks).map(readTask),
    gates: objectsOf(raw.gates).map(readGate),
    stray_files: textsOf(raw.stray_files),
    carryover: objectsOf(raw.carryover).map(({ task, title, issue }) => ({
      task: textIfAny(task) ?? "",
      title: textIfAny(title) ?? "",
      issue: numberOf(issue) ?? null,
    })),
    verdict: READINESS.find((word) => word === raw.verdict),
    handoff: textIfAny(raw.handoff) ?? "",
    usage: raw.usage
      ? {
          ...(typeof usage.turns === "number" && { turns: usage.turns }),
          tokens: numberOf(usage.tokens) ?? null,
          cost_usd: numberOf(usage.cost_usd) ?? null,
        }
      : undefined,
    review_stats: isObject(raw.review_stats) ? raw.review_stats : undefined,
    discovery_stats: isObject(raw.discovery_stats) ? raw.discovery_stats : undefined,
    autopilot_run_id: textIfAny(raw.autopilot_run_id),
  };
}
