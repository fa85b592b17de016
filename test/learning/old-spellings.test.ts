import { expect, test } from "vitest";
import { readHistory } from "../../scripts/src/learning/history.ts";
import { normalizeLearning } from "../../scripts/src/learning/learning.ts";
import { normalizeSession } from "../../scripts/src/learning/normalize-session.ts";
import { scratchDir } from "../support/scratch.ts";
import { SESSIONS } from "./builders.ts";

const NOW = "2026-03-01T00:00:00Z";

test.each([
  [{ duration_minutes: 45 }, { duration_seconds: 2700 }],
  [{ duration_min: "1.5" }, { duration_seconds: 90 }],
  [{ duration_minutes: 45, duration_seconds: 10 }, { duration_seconds: 10 }],
  [{ duration_minutes: null, ended_at: "2026-03-01T00:01:00Z" }, { duration_seconds: 60 }],
  [{ agents_dispatched: 4 }, { total_agents: 4 }],
  [{ agents_complete: 3, agents_failed: 1 }, { agent_summary: { complete: 3, failed: 1 } }],
  [{ mode: "Deep" }, { session_type: "deep" }],
  [
    { waves: [{ wave_number: 2, agents_dispatched: 3, quality_check: "pass" }, { dispatched: 2 }] },
    { total_agents: 5, waves: [{ wave: 2, agent_count: 3, quality: "pass" }, { agent_count: 2 }] },
  ],
  [{ waves: [{ files_changed: 2 }, { files_changed: ["a"] }] }, { total_files_changed: 3 }],
  [
    { planned_issues: [1, 2], issues_closed: [1], issues_carried_over: [2], issues_created: [3] },
    {
      closed_issues: [1],
      effectiveness: {
        planned_issues: 2,
        completed: 1,
        carryover: 1,
        emergent: 1,
        completion_rate: 0.5,
      },
    },
  ],
  [
    { effectiveness: { planned_issues: 4, completed_issues: 3, emergent_work: 2 } },
    { effectiveness: { completed: 3, emergent: 2, completion_rate: 0.75 } },
  ],
])("a session with %j", (fields, expected) => {
  expect(normalizeSession({ session_id: "s", started_at: NOW, ...fields })).toMatchObject(expected);
});

test.each([
  [
    { subject: "s", body: "b", evidence: "e" },
    { insight: "b", evidence: "e", body: "b" },
  ],
  [{ subject: "s", evidence: ["one", "two"] }, { insight: "one; two" }],
  [{ subject: "s", insight: "i", body: "b" }, { insight: "i" }],
  [
    { name: "n", description: "d" },
    { subject: "n", insight: "d" },
  ],
  [
    { content: "c", sessions: ["x", "y"] },
    { subject: "c", insight: "c", source_session: "x" },
  ],
  [
    { title: "t", lesson: "l", file_paths: ["a.ts"] },
    { subject: "t", paths: ["a.ts"] },
  ],
])("a learning with %j is read, and reads back the same", (fields, expected) => {
  const learning = normalizeLearning({ type: "anti-pattern", ...fields }, NOW);
  expect(learning).toMatchObject(expected);
  expect(normalizeLearning(JSON.parse(JSON.stringify(learning)), NOW)).toEqual(learning);
});

test("a learning that says nothing is not read", () => {
  expect(normalizeLearning({ type: "t", subject: "s", evidence: " " }, NOW)).toBeUndefined();
});

test("a record replaces the stub that it names, and no real record", () => {
  const records = [
    { session_id: "stub", _backfill_source: "events-jsonl" },
    { session_id: "a", supersedes: "stub" },
    { session_id: "b", supersedes: "a" },
  ].map((record) => `${JSON.stringify({ ...record, started_at: NOW })}\n`);
  const { sessions } = readHistory(scratchDir({ [SESSIONS]: records.join("") }));
  expect(sessions.map(({ session_id }) => session_id)).toEqual(["a", "b"]);
});
