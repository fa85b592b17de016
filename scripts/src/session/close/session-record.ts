import type { Filed } from "../../engine/events.ts";
import { evidenceOfTasks } from "../../engine/evidence.ts";
import { closeOf } from "../../engine/phase.ts";
import { allTasks, plannedOnly, roleOfWave, tasksOfWave } from "../../engine/select.ts";
import type { SessionState, TaskState } from "../../engine/state.ts";
import { totalUsage } from "../../engine/usage.ts";
import { failuresOf } from "../../gate/failures.ts";
import type { GateRun } from "../../gate/types.ts";
import type { SessionRecord } from "../../learning/session-record.ts";
import { clip, listSome, oneLine } from "../../text/phrases.ts";
import { remainingFindings, reviewStats } from "../steps/review-summary.ts";
import { sessionVerdict } from "../steps/verdict.ts";

interface SessionResult {
  outcome: "closed" | "abandoned";
  files: string[];
  filed: Filed | null;
}

const hasPassed = ({ status }: TaskState): boolean => status === "passed";

/**
 * Where no check failed, the agent's note is added: it is then the only cause that `/evolve` can
 * learn from.
 */
function whyCarried({ giveUp, failure, report }: TaskState): string | null {
  if (!giveUp) return null;
  return failure || !report?.note
    ? giveUp.reason
    : `${giveUp.reason} ${clip(oneLine(report.note), 200)}`;
}

function gateQuality(gate: GateRun | undefined): "pass" | "fail" | "skip" {
  if (!gate) return "skip";
  return gate.passed ? "pass" : "fail";
}

function waveRecords(state: SessionState): SessionRecord["waves"] {
  return state.waves.map((_, wave) => {
    const tasks = tasksOfWave(state, wave);
    const gate = state.gates.findLast((entry) => entry.wave === wave)?.run;
    return {
      wave: wave + 1,
      role: roleOfWave(state, wave),
      agent_count: tasks.filter(({ start }) => start).length,
      files_changed: new Set(tasks.flatMap(({ changed }) => changed)).size,
      quality: gateQuality(gate),
    };
  });
}

/** How the started tasks ended. `spiral` counts those that the circuit breaker stopped. */
function agentSummary(started: TaskState[]): SessionRecord["agent_summary"] {
  const unfinished = started.filter((entry) => !hasPassed(entry));
  const spiral = unfinished.filter(({ tripped }) => tripped).length;
  const failed = unfinished.filter(
    ({ tripped, failures, report }) => !tripped && failures > 0 && report?.status !== "partial",
  ).length;

  return {
    complete: started.length - unfinished.length,
    partial: unfinished.length - failed - spiral,
    failed,
    spiral,
  };
}

function taskRecords(state: SessionState): SessionRecord["tasks"] {
  const waveOf = new Map(
    state.waves.flatMap(({ tasks }, wave) => tasks.map((task) => [task, wave + 1])),
  );

  return allTasks(state).map((entry) => ({
    id: entry.task.id,
    title: entry.task.title,
    kind: entry.task.kind,
    role: entry.task.role,
    issue: entry.task.issue,
    status: hasPassed(entry) ? "passed" : "carried",
    failures: entry.failures,
    ...(hasPassed(entry) && { evidence: evidenceOfTasks([entry]) }),
    files: entry.parked?.files ?? entry.changed,
    refused_paths: entry.refused,
    reason: whyCarried(entry),
    wave: waveOf.get(entry.task.id),
    started_at: entry.startedAt ?? undefined,
    completed_at: entry.settledAt ?? undefined,
  }));
}

function gateRecords(state: SessionState): SessionRecord["gates"] {
  return state.gates.map(({ wave, run, at }) => ({
    wave: wave < state.waves.length ? wave + 1 : null,
    completed_at: at,
    variant: run.variant,
    passed: run.passed,
    duration_ms: Math.round(run.durationMs),
    failed_checks: failuresOf(run).map(({ check }) => check),
  }));
}

/** A few sentences for the next session's overview. */
function handoff(state: SessionState, done: TaskState[], left: TaskState[]): string {
  const findings = remainingFindings(state);

  const titles = (tasks: TaskState[]): string =>
    listSome(
      tasks.map(({ task }) => clip(task.title, 80)),
      5,
    );

  return [
    state.goal ?? "No plan was made",
    done.length > 0 && `Done: ${titles(done)}`,
    left.length > 0 && `Left: ${titles(left)}`,
    findings.length > 0 && `The review noted: ${listSome(findings, 3)}`,
  ]
    .filter(Boolean)
    .join(". ");
}

/**
 * The session's line in sessions.jsonl. It depends on the journal alone, so that a second try
 * writes the same line.
 */
export function sessionRecord(
  state: SessionState,
  { outcome, files, filed }: SessionResult,
): SessionRecord {
  const { id, sessionType, head } = state.pinned;
  const all = allTasks(state);
  const planned = plannedOnly(all);
  const done = planned.filter(hasPassed);
  const left = planned.filter((entry) => !hasPassed(entry));
  const started = all.filter(({ startedAt }) => startedAt);
  const completedAt = closeOf(state)?.at ?? state.updatedAt;

  return {
    schema_version: 1,
    session_id: id,
    session_type: sessionType,
    started_at: state.startedAt,
    completed_at: completedAt,
    duration_seconds: Math.round((Date.parse(completedAt) - Date.parse(state.startedAt)) / 1000),
    total_waves: state.waves.length,
    total_agents: started.length,
    total_files_changed: files.length,
    agent_summary: agentSummary(started),
    waves: waveRecords(state),
    effectiveness: {
      planned_issues: planned.length,
      completed: done.length,
      carryover: left.length,
      emergent: all.filter(({ task }) => task.kind === "fix").length,
      completion_rate:
        planned.length > 0 ? Math.round((done.length / planned.length) * 100) / 100 : null,
    },
    review_stats: reviewStats(state),
    outcome,
    verdict: outcome === "abandoned" ? "blocked" : sessionVerdict(state).verdict,
    goal: state.goal ?? "",
    branch: state.branch,
    head_ref: head,
    files,
    tasks: taskRecords(state),
    gates: gateRecords(state),
    stray_files: [...state.ownership.left, ...state.ownership.adopted],
    carryover: left.map(({ task }) => ({
      task: task.id,
      title: task.title,
      issue: filed?.issues.find((issue) => issue.task === task.id)?.issue ?? null,
    })),
    handoff: handoff(state, done, left),
    ...(state.spending.length > 0 && { usage: totalUsage(state.spending) }),
    ...(state.autopilotRun && { autopilot_run_id: state.autopilotRun }),
  };
}
