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
import type {
  Effectiveness,
  GateRecord,
  SessionRecord,
  TaskRecord,
  WaveRecord,
} from "./session-record.ts";

function readWave(wave: JsonObject, at: number): WaveRecord {
  return {
    wave: numberOf(wave.wave) ?? at + 1,
    role: textIfAny(wave.role) ?? "",
    agent_count: countOf(wave.agent_count ?? wave.agents) ?? 0,
    files_changed: countOf(wave.files_changed) ?? 0,
    quality: textIfAny(wave.quality) ?? "",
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

function readEffectiveness(raw: JsonObject): Effectiveness {
  const given = objectOf(raw.effectiveness);
  const completed = countOf(given.completed ?? raw.closed_issues);
  const carried = countOf(given.carryover ?? raw.carryover);
  const accountedFor = completed === undefined || carried === undefined ? 0 : completed + carried;
  const planned = countOf(given.planned_issues ?? raw.issues_planned) ?? accountedFor;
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
    emergent: countOf(given.emergent ?? raw.new_issues ?? raw.issues_filed) ?? 0,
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
  const started = timeOf(raw.started_at) ?? ended ?? timeInId(id ?? "");
  if (!id || !started) return undefined;

  const waves = objectsOf(raw.waves).map(readWave);
  const files = textsOf(raw.files ?? raw.files_changed);
  const agents = (key: string): number => countOf(objectOf(raw.agent_summary)[key]) ?? 0;
  const usage = objectOf(raw.usage);

  return {
    schema_version: numberOf(raw.schema_version) ?? 0,
    session_id: id,
    session_type: textIfAny(raw.session_type ?? raw.type)?.toLowerCase() ?? "unknown",
    platform: textIfAny(raw.platform),
    started_at: started,
    completed_at: ended ?? started,
    duration_seconds:
      numberOf(raw.duration_seconds) ??
      Math.max(0, Math.round((Date.parse(ended ?? started) - Date.parse(started)) / 1000)),
    total_waves:
      countOf(raw.total_waves ?? raw.waves_total ?? raw.waves_completed ?? raw.waves) ?? 0,
    total_agents:
      countOf(raw.total_agents) ?? waves.reduce((sum, wave) => sum + wave.agent_count, 0),
    total_files_changed: countOf(raw.total_files_changed ?? raw.files_changed) ?? files.length,
    agent_summary: {
      complete: agents("complete"),
      partial: agents("partial"),
      failed: agents("failed"),
      spiral: agents("spiral"),
    },
    waves,
    effectiveness: readEffectiveness(raw),
    closed_issues: Array.isArray(raw.closed_issues)
      ? raw.closed_issues.filter(Number.isInteger)
      : undefined,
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
