import { appendFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { DEFAULT_CONFIG as config } from "../../scripts/src/config/session-config.ts";
import { addLearning, judgeLearnings } from "../../scripts/src/learning/edit-learnings.ts";
import { saveSessionRecord } from "../../scripts/src/learning/history.ts";
import { analyzeHistory, learnAtClose } from "../../scripts/src/learning/learn.ts";
import { listLearnings, reviewLearnings } from "../../scripts/src/learning/list-learnings.ts";
import {
  advisedWaveSize,
  learningsForPaths,
  surfaceLearnings,
} from "../../scripts/src/learning/surface.ts";
import { wavegate } from "../support/cli.ts";
import { day, LEARNINGS, learning, lines, project, range, session, troubled } from "./builders.ts";

const stored = (root) => readFileSync(join(root, LEARNINGS), "utf8");
const confidences = (root, n) =>
  Object.fromEntries(
    listLearnings(root, { all: true }, day(n)).learnings.map((one) => [
      one.subject,
      one.confidence,
    ]),
  );

function close(root, record, n) {
  saveSessionRecord(root, record);
  return learnAtClose(root, config, record.session_id, day(n));
}

test("a derived learning starts at 0.5, gains with each new session and decays without one", async () => {
  const root = project(range(1, 4).map(troubled));
  expect(await analyzeHistory(root, config, day(4))).toMatchObject({
    sessions_needed: 1,
    added: [],
  });
  expect((await close(root, troubled(5), 5)).added).toMatchObject([
    { confidence: 0.5, source_session: "s5", expires_at: day(35) },
  ]);
  expect((await close(root, troubled(6), 6)).confirmed).toMatchObject([
    { confidence: 0.65, expires_at: day(36) },
  ]);

  await close(root, session(7), 7);
  expect(confidences(root, 7)).toEqual({ "src/pay.ts": 0.6 });
});

test("repeating a close or an analysis changes nothing", async () => {
  const root = project(range(1, 4).map(troubled), [learning("old")]);
  await close(root, troubled(5), 5);
  await close(root, session(6), 6);

  const before = stored(root);
  await Promise.all([
    close(root, troubled(5), 7),
    close(root, session(6), 7),
    analyzeHistory(root, config, day(7)),
  ]);
  expect(stored(root)).toBe(before);
  expect(confidences(root, 7)).toEqual({ "src/pay.ts": 0.45, old: 0.4 });
});

test("the expired and the faded are archived, while unknown fields and bad lines stay", async () => {
  const root = project(
    [],
    [
      learning("late", { expires_at: day(2) }),
      learning("faint", { confidence: 0.05 }),
      learning("kept", { scope: "private" }),
    ],
  );

  appendFileSync(join(root, LEARNINGS), "{torn");
  expect((await close(root, session(3), 3)).skipped_lines).toBe(1);

  const archive = listLearnings(root, { archived: true }, day(3)).learnings;
  expect(archive).toMatchObject([
    { subject: "late", archive_reason: "expired" },
    { subject: "faint", archive_reason: "faded" },
  ]);
  expect(stored(root)).toMatch(/^\{.*"scope":"private".*\}\n\{torn\n$/);
});

test("nothing is learnt without persistence, and a newer format is left alone", async () => {
  const root = project(range(1, 5).map(troubled), [learning("a", { schema_version: 2 })]);
  const before = stored(root);
  expect(await learnAtClose(root, { ...config, persistence: false }, "s5", day(5))).toBeUndefined();
  await expect(analyzeHistory(root, config, day(5))).rejects.toMatchObject({
    code: "newer-format",
  });
  expect(stored(root)).toBe(before);
});

test("a removed learning returns neither by a merge nor before three new sessions show it", async () => {
  const root = project(range(1, 5).map(troubled));
  const { added } = await analyzeHistory(root, config, day(5));
  await judgeLearnings(
    root,
    config,
    { verdict: "remove", ids: [added[0].id.slice(0, 8)] },
    day(5, 13),
  );

  appendFileSync(join(root, LEARNINGS), lines(added));
  for (const n of [6, 7]) await close(root, troubled(n), n);
  expect(confidences(root, 7)).toEqual({});

  await close(root, troubled(8), 8);
  expect(confidences(root, 8)).toEqual({ "src/pay.ts": 0.5 });
});

test("verdicts move confidence within 0 and 1, and an unknown id changes nothing", async () => {
  const root = project(
    [],
    [learning("a1", { confidence: 0.9 }), learning("a2"), learning("b", { confidence: 0.2 })],
  );
  const judge = (verdict, ...ids) => judgeLearnings(root, config, { verdict, ids }, day(2));
  await expect(judge("remove", "b", "a")).rejects.toThrow("fits several");

  await judge("confirm", "a1");
  expect((await judge("contradict", "a2", "b")).archived).toMatchObject([
    { archive_reason: "contradicted" },
  ]);
  expect(confidences(root, 2)).toEqual({ a1: 1, a2: 0.3 });
});

test("learnings added at the same time are all kept, and a known one is confirmed", async () => {
  const root = project();

  const add = (subject) =>
    addLearning(
      root,
      config,
      { type: "anti-pattern", subject, insight: "i", evidence: "e" },
      day(1),
    );

  await Promise.all(["a", "b", "a"].map(add));
  expect(confidences(root, 1)).toEqual({ a: 0.65, b: 0.5 });
});

test("only unexpired learnings above 0.3 are shown, by confidence and then recency", () => {
  const root = project(
    [],
    [
      learning("older"),
      learning("newer", { created_at: day(2) }),
      learning("twice", { confidence: 0.9 }),
      learning("twice", { confidence: 0.4 }),
      learning("weak", { confidence: 0.3 }),
      learning("by type", { type: "fragile-file", confidence: 0.4, expires_at: null }),
    ],
  );

  const shown = (n, more = {}) =>
    surfaceLearnings(root, { ...config, ...more }, day(n)).map(({ subject }) => subject);
  expect(shown(3)).toEqual(["twice", "newer", "older", "by type"]);
  expect(shown(3, { "learnings-surface-top-n": 1 })).toEqual(["twice"]);
  expect([shown(45), shown(46)]).toEqual([["by type"], []]);
});

test("a brief gets only the learnings about its paths, and sizing only those about its type", () => {
  const all = [
    learning("src/a/pay.ts"),
    learning("db", { paths: ["db/**"] }),
    learning("testing"),
    learning("deep-session-sizing", { type: "effective-sizing", wave_size: 4 }),
  ];

  const about = (...patterns) => learningsForPaths(all, patterns).map(({ subject }) => subject);
  expect([about("src/**"), about("db/1.sql", "testing"), about("src/b"), about()]).toEqual([
    ["src/a/pay.ts"],
    ["db"],
    [],
    [],
  ]);
  expect([advisedWaveSize(all, "deep"), advisedWaveSize(all, "feature")]).toEqual([4, undefined]);
});

test("a review puts the doubtful first and says why", () => {
  const root = project(
    [],
    [learning("sound", { confidence: 1 }), learning("src/gone.ts", { expires_at: day(4) })],
  );
  expect(reviewLearnings(root, day(2, 13)).learnings.map(({ doubts }) => doubts)).toEqual([
    ["No longer there: src/gone.ts.", "It expires within 2 days."],
    [],
  ]);
});

test("the command analyses, adds, removes and lists, and names every fault of a bad learning", async () => {
  const cwd = project(range(1, 5).map(troubled));
  const evolve = async (...args) => (await wavegate(["evolve", ...args], { cwd })).json;
  const { added } = await evolve("analyze");
  await evolve(
    "add",
    "--type",
    "anti-pattern",
    "--subject",
    "mocks",
    "--insight",
    "i",
    "--evidence",
    "e",
    "--path",
    "test\\db",
  );

  await evolve("remove", added[0].id);
  expect((await evolve("list")).learnings).toMatchObject([
    { subject: "mocks", paths: ["test/db"], source_session: "s5" },
  ]);

  const { error } = await evolve(
    "add",
    "--type",
    "Bad Type",
    "--subject",
    "s",
    "--insight",
    "i",
    "--path",
    "../a",
  );

  expect(error.problems.map(({ path }) => path)).toEqual(["--evidence", "--type", "--path"]);
});
