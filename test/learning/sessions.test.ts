import { expect, test } from "vitest";
import {
  renderComparison,
  renderList,
  renderSession,
  renderStats,
} from "../../scripts/src/cli/render-sessions.ts";
import { saveSessionRecord } from "../../scripts/src/learning/history.ts";
import { findSessionCommits } from "../../scripts/src/learning/sessions/commit.ts";
import { filterSessions, pickSession } from "../../scripts/src/learning/sessions/filter.ts";
import { toOtlp } from "../../scripts/src/learning/sessions/otlp.ts";
import { sessionStats } from "../../scripts/src/learning/sessions/stats.ts";
import { compareSessions, summariseRecord } from "../../scripts/src/learning/sessions/summary.ts";
import { wavegate } from "../support/cli.ts";
import { makeRepo } from "../support/repo.ts";
import { day, finished, session, task } from "./builders.ts";

const at = (minute) => `2026-01-01T10:${minute}:00Z`;
const first = session(1, {
  goal: "Add CSV \u001b[2Jexport",
  handoff: "Next:\n\u001b[2Jquoting",
  files: ["a.ts", "b.ts"],
  waves: [{ wave: 1, role: "impl-core", agent_count: 2, quality: "fail" }],
  tasks: [
    task({ issue: 12, wave: 1, started_at: at(10), completed_at: at(20) }),
    task({ id: "u", status: "carried", reason: "Red" }),
  ],
  gates: [
    { variant: "baseline" },
    {
      wave: 1,
      variant: "incremental",
      duration_ms: 60_000,
      completed_at: at(30),
      failed_checks: ["lint"],
    },
    { variant: "full-gate", passed: true },
  ],
  usage: { tokens: 1000, cost_usd: 2 },
  ...finished(1, 2),
});
const history = [
  first,
  session(2, {
    session_type: "deep",
    files: ["b.ts"],
    waves: [{ quality: "pass" }],
    duration_seconds: 600,
    ...finished(8, 8),
  }),
  session(10, { outcome: "abandoned" }),
];

test.each([
  [{ outcome: "abandoned" }, ["s10"]],
  [{ type: "Deep" }, ["s2"]],
  [{ since: "2026-01-02", until: "2026-01-02" }, ["s2"]],
  [{ since: "3d" }, ["s10"]],
  [{ text: "csv #12" }, ["s1"]],
  [{ text: "b.ts", type: "feature" }, ["s1"]],
])("the filter %j finds %j", (filter, ids) => {
  expect(filterSessions(history, filter, day(11)).map(({ session_id }) => session_id)).toEqual(ids);
});

test.each(["01/02/2026", "2026-02-30", "yesterday"])("%s is refused as a date", (since) => {
  expect(() => filterSessions(history, { since }, day(11))).toThrow("is not a date");
});

test("a session is picked by its id, a unique part of it, or as the last", () => {
  expect(["s1", "2", "last"].map((id) => pickSession(history, id).session_id)).toEqual([
    "s1",
    "s2",
    "s10",
  ]);
  expect(() => pickSession(history, "1")).toThrow("fits several sessions: s10, s1");
  expect(() => pickSession([], "last")).toThrow("No session has been recorded");
});

test("stats weigh by what was planned, leave out baselines, and are null where nothing is known", () => {
  expect(sessionStats(history)).toMatchObject({
    total: 3,
    by_type: { feature: 2, deep: 1 },
    completion_rate: 0.9,
    carryover_rate: 0.1,
    gate_pass_rate: 0.6667,
    duration_seconds: { total: 7800, median: 3600 },
    tokens: 1000,
    cost_usd: 2,
  });
  expect(sessionStats([])).toMatchObject({
    total: 0,
    completion_rate: null,
    gate_pass_rate: null,
    cost_usd: null,
  });
});

test("two sessions compare by their figures and files", () => {
  expect(compareSessions(first, history[1])).toMatchObject({
    change: { completion_rate: 0.5, gate_failures: -1, tokens: null },
    files: { both: ["b.ts"], only_from: ["a.ts"], only_to: [] },
  });
});

test("the terminal gets the figures and no control character from a record", () => {
  const views = [
    renderList(history.map(summariseRecord), 3),
    renderSession(first, []),
    renderStats(sessionStats(history)),
    renderComparison(compareSessions(first, history[1])),
  ].join("\n");
  expect(views).toMatch(
    /s1 +2026-01-01 10:00 +feature +closed +50% +1h 0m.*failed lint.*Completed +90%.*Only in the first/s,
  );
  expect(views).not.toContain("\u001b[2J");
});

test("a trace nests tasks and gates under their wave, and invents no times", () => {
  const { spans } = toOtlp(first, [], "1.0.0").resourceSpans[0].scopeSpans[0];
  const named = (name) => spans.find((span) => span.name === name);
  const root = named("session feature");
  const wave = named("wave 1 impl-core");
  const nanos = (minute) => `${Date.parse(at(minute))}000000`;
  expect(new Set(spans.map(({ spanId }) => spanId)).size).toBe(7);
  expect(`${root.traceId} ${root.spanId}`).toMatch(/^[\da-f]{32} [\da-f]{16}$/);
  expect(root.attributes).toContainEqual({ key: "wavegate.cost_usd", value: { doubleValue: 2 } });
  expect(wave).toMatchObject({
    parentSpanId: root.spanId,
    startTimeUnixNano: nanos(10),
    endTimeUnixNano: nanos(30),
  });
  expect(named("gate incremental")).toMatchObject({
    parentSpanId: wave.spanId,
    startTimeUnixNano: nanos(29),
    status: { code: 2 },
  });
  expect(named("task u").attributes).toContainEqual({
    key: "wavegate.time_unknown",
    value: { boolValue: true },
  });
});

test("the commands find a session's commit by its trailer, on any branch", async () => {
  const repo = makeRepo();
  const commits = [first, history[2]].map((record) => {
    saveSessionRecord(repo.root, record);
    repo.write({ [`${record.session_id}.txt`]: "new\n" });
    return repo.commit(`Work\n\nWavegate-Session: ${record.session_id}`);
  });

  const run = async (...args) => (await wavegate(["sessions", ...args], { cwd: repo.root })).json;
  const [list, shown, diff, trace] = await Promise.all([
    run("list", "--limit", "1"),
    run("show"),
    run("diff", "s1"),
    run("export", "--otlp", "s1"),
  ]);

  expect(list).toMatchObject({ total: 2, sessions: [{ session_id: "s10" }] });
  expect(shown.commits).toEqual([commits[1]]);
  expect(diff.patch.match(/^\+\+\+ .*/gm)).toEqual(["+++ b/s1.txt"]);
  expect(JSON.stringify(trace)).toContain(commits[0]);

  repo.git("switch", "--quiet", "--detach", "HEAD~2");
  expect([
    await findSessionCommits(repo.root, "s1"),
    await findSessionCommits(repo.root, "s"),
  ]).toEqual([[commits[0]], []]);
});
