import { normalizeSession } from "../../scripts/src/learning/normalize-session.ts";
import { scratchDir } from "../support/scratch.ts";

export const SESSIONS = ".orchestrator/metrics/sessions.jsonl";
export const LEARNINGS = ".orchestrator/metrics/learnings.jsonl";

/** An hour of the nth day of the history. */
export const day = (n, hour = 12) => new Date(Date.UTC(2026, 0, n, hour)).toISOString();
export const lines = (records) => records.map((record) => `${JSON.stringify(record)}\n`).join("");
export const range = (from, to) => Array.from({ length: to - from + 1 }, (_, at) => from + at);
export const task = (more = {}) => ({
  id: "t",
  title: "Task",
  role: "impl-core",
  status: "passed",
  ...more,
});
export const finished = (completed, planned = 4) => ({
  effectiveness: { planned_issues: planned, completed, carryover: planned - completed },
});

/** The session held from 10 to 11 on day n. */
export function session(n, more = {}) {
  return normalizeSession({
    session_id: `s${n}`,
    session_type: "feature",
    started_at: day(n, 10),
    completed_at: day(n, 11),
    ...more,
  });
}

/** A session in which the task that changed src/pay.ts failed once. */
export const troubled = (n) =>
  session(n, { tasks: [task({ kind: "fix", files: ["src/pay.ts"] })] });

export function learning(subject, more = {}) {
  return {
    id: subject,
    type: "anti-pattern",
    subject,
    insight: "Avoid it.",
    evidence: "Seen.",
    confidence: 0.5,
    created_at: day(1),
    expires_at: day(40),
    ...more,
  };
}

export const project = (sessions = [], learnings = []) =>
  scratchDir({ [SESSIONS]: lines(sessions), [LEARNINGS]: lines(learnings) });
