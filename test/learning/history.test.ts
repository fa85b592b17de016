import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { readHistory, saveSessionRecord } from "../../scripts/src/learning/history.ts";
import { normalizeSession } from "../../scripts/src/learning/normalize-session.ts";
import { makeRepo } from "../support/repo.ts";
import { scratchDir } from "../support/scratch.ts";
import { day, lines, project, SESSIONS, session, task } from "./builders.ts";

test("old spellings load oldest first, and bad lines are counted", () => {
  const old = readFileSync(new URL("fixtures/old-sessions.jsonl", import.meta.url));
  const { sessions, skipped } = readHistory(scratchDir({ [SESSIONS]: old }));
  expect(skipped).toBe(2);
  expect(sessions).toMatchObject([
    {
      session_type: "feature",
      duration_seconds: 1800,
      total_waves: 5,
      total_files_changed: 12,
      head_ref: "abc1234",
      effectiveness: { planned_issues: 2, completed: 1, emergent: 2, completion_rate: 0.5 },
    },
    {
      started_at: "2026-01-02T14:15:00.000Z",
      total_waves: 1,
      files: ["a.md"],
      effectiveness: { emergent: 3, completion_rate: null },
    },
    {
      started_at: "2026-01-03T08:00:00.000Z",
      outcome: "closed",
      tasks: [],
      effectiveness: { completion_rate: 0.75 },
    },
  ]);
});

test("any value in any field gives a record that reads back the same", () => {
  const fields = fc.constantFrom(
    ...Object.keys(session(1)).slice(2),
    "files_changed",
    "closed_issues",
    "ended_at",
  );
  fc.assert(
    fc.property(fc.dictionary(fields, fc.jsonValue({ maxDepth: 2 })), (junk) => {
      const stored = JSON.stringify(session(1, { session_id: "main-2026-01-01", ...junk }));
      expect(JSON.stringify(normalizeSession(JSON.parse(stored)))).toBe(stored);
    }),
    { seed: 4, numRuns: 300 },
  );
});

test("of two lines for one session the later one counts", () => {
  const root = project([
    session(1, { goal: "late", completed_at: day(2) }),
    session(1, { goal: "early" }),
  ]);
  expect(readHistory(root).sessions.map(({ goal }) => goal)).toEqual(["late"]);
});

test("saving again replaces that line and keeps every other byte", () => {
  const before = Buffer.from('{ "session_id": "old" }\r\n\xff\xfe\n\n', "latin1");
  const after = Buffer.from('{"torn');
  const root = scratchDir({
    [SESSIONS]: Buffer.concat([before, Buffer.from(lines([session(1), session(1)])), after]),
  });
  const record = session(1, { goal: "Größe", tasks: [task()] });
  saveSessionRecord(root, record);
  saveSessionRecord(root, record);

  const line = Buffer.from(lines([{ ...record, schema_version: 1 }]));
  expect(readFileSync(join(root, SESSIONS))).toEqual(Buffer.concat([before, line, after]));

  saveSessionRecord(root, session(2));
  expect(readHistory(root).sessions).toEqual(
    [record, session(2)].map((one) => ({ ...one, schema_version: 1 })),
  );
});

test("a record from a newer version is refused and not rewritten", () => {
  const root = project([{ session_id: "s1", schema_version: 9 }]);
  expect(() => readHistory(root)).toThrow("format version 9");
  expect(() => saveSessionRecord(root, session(1))).toThrow("format version 9");
});

test("sessions closed on two branches merge without a conflict", () => {
  const repo = makeRepo({ ".orchestrator/metrics/.gitattributes": "*.log -diff" });
  repo.git("branch", "other");
  for (const [at, branch] of ["other", "main"].entries()) {
    repo.git("switch", "--quiet", branch);
    saveSessionRecord(repo.root, session(at + 1));
    repo.commit();
  }

  repo.git("merge", "--quiet", "--no-edit", "other");
  expect(readHistory(repo.root)).toMatchObject({
    sessions: [{ session_id: "s1" }, { session_id: "s2" }],
    skipped: 0,
  });
  expect(repo.read(".orchestrator/metrics/.gitattributes")).toBe(
    "*.log -diff\n*.jsonl merge=union\n",
  );
});
