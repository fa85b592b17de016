import type { SessionRecord, TaskRecord } from "../../learning/session-record.ts";
import type { SessionDetail, TaskView } from "../views.ts";

function taskView(task: TaskRecord): TaskView {
  const {
    id,
    title,
    kind,
    status,
    issue,
    files,
    reason,
    started_at: from,
    completed_at: to,
  } = task;
  return {
    id,
    title,
    kind,
    status,
    issue,
    files,
    reason,
    agent: null,
    brief: "",
    paths: [],
    needs: [],
    commands: [],
    statements: [],
    findings: [],
    restore: null,
    attempts:
      from && to
        ? [{ from, to, outcome: status === "passed" ? "passed" : "stopped", claim: null }]
        : [],
    refused: task.refused_paths.map((path) => ({ path, at: null })),
  };
}

function waveViews({ waves, tasks }: SessionRecord): SessionDetail["waves"] {
  const roles = new Map(waves.map(({ wave, role }) => [wave, role]));
  const waveOf = ({ wave }: TaskRecord): number => wave ?? 0;
  return [...new Set([...roles.keys(), ...tasks.map(waveOf)])].map((wave) => ({
    wave,
    role: roles.get(wave) ?? "",
    tasks: tasks.filter((task) => waveOf(task) === wave).map(taskView),
  }));
}

function evidenceIn({ tasks }: SessionRecord): SessionDetail["evidence"] {
  const known = tasks.flatMap(({ evidence }) => evidence ?? []);
  if (known.length === 0) return null;
  return known.reduce((a, b) => ({ proved: a.proved + b.proved, held: a.held + b.held }));
}

/** A session whose journal is gone, or was on another machine. */
export function sessionFromRecord(record: SessionRecord): SessionDetail {
  return {
    id: record.session_id,
    source: "record",
    type: record.session_type,
    goal: record.goal,
    status: record.outcome,
    branch: record.branch,
    startedAt: record.started_at,
    endedAt: record.completed_at,
    say: record.handoff,
    question: null,
    needsUser: false,
    waves: waveViews(record),
    gates: record.gates.map(
      ({ wave, variant, passed, completed_at, duration_ms, failed_checks }) => ({
        wave,
        variant,
        passed,
        at: completed_at ?? null,
        durationMs: duration_ms,
        failed: failed_checks,
      }),
    ),
    planned: record.effectiveness.planned_issues,
    completed: record.effectiveness.completed,
    carried: record.effectiveness.carryover,
    filesChanged: record.total_files_changed,
    commit: null,
    carryover: record.carryover,
    evidence: evidenceIn(record),
    verdict: record.verdict
      ? { verdict: record.verdict, reasons: [], criteria: [], measures: [] }
      : null,
    usage: record.usage ?? null,
    notes: [],
    happenings: [],
  };
}
