import { expect, test } from "vitest";
import { deriveLessons } from "../../scripts/src/learning/derive/derive.ts";
import { finished, range, session, task, troubled } from "./builders.ts";

const lessons = (sessions) => deriveLessons(sessions).map(({ lesson }) => lesson);
const fiveOf = (fields) => range(1, 5).map((n) => session(n, fields(n)));
const wide = (agents) => ({ waves: [{ role: "impl-core", agent_count: agents, quality: "pass" }] });

test("four sessions teach nothing, and neither do five uneventful ones", () => {
  expect(lessons(range(1, 4).map(troubled))).toEqual([]);
  const files = (n) => [`src/${n}.ts`, "package.json", "package-lock.json"];
  const gates = [{ variant: "baseline", passed: false, failed_checks: ["lint"] }];
  expect(
    lessons(
      fiveOf((n) => ({
        files: files(n),
        tasks: [task({ files: files(n) })],
        gates,
        ...finished(4),
      })),
    ),
  ).toEqual([]);
});

test("a file is fragile where its changes go wrong at least half of the time", () => {
  const calm = (n) => session(n, { files: ["src/pay.ts"] });
  expect(lessons([...range(1, 3).map(troubled), ...range(4, 5).map(calm)])).toMatchObject([
    {
      type: "fragile-file",
      subject: "src/pay.ts",
      paths: ["src/pay.ts"],
      evidence: expect.stringContaining("3 of 5 sessions: s3, s2, s1"),
    },
  ]);
  expect(lessons([...range(1, 3).map(troubled), ...range(4, 7).map(calm)])).toEqual([]);
});

test("files that change together form one group, without the file that changes anyway", () => {
  const history = fiveOf((n) => ({
    files: ["CHANGELOG.md", ...(n <= 3 ? ["b.ts", "a.ts", "c.sql"] : [])],
  }));
  expect(lessons(history)).toMatchObject([{ type: "co-change", subject: "a.ts + b.ts + c.sql" }]);
});

test("a wave size becomes a limit only where wider waves did worse", () => {
  const worse = fiveOf((n) => ({ ...wide(n * 2), ...finished(n <= 3 ? 4 : 2) }));
  expect(lessons(worse)).toMatchObject([
    { type: "effective-sizing", subject: "feature-session-sizing", wave_size: 6 },
  ]);
  const [fine] = lessons(fiveOf(() => ({ ...wide(2), ...finished(4) })));
  expect([fine.type, fine.wave_size]).toEqual(["effective-sizing", undefined]);
});

test.each([
  ["check: lint", { gates: [{ variant: "incremental", failed_checks: ["lint"] }] }],
  ["wave: impl-core", { waves: [{ role: "Impl-Core", quality: "FAIL" }] }],
  ["acceptance: impl-core", { tasks: [task({ failures: 1 })] }],
  ["carryover: Add SSO", { carryover: [{ title: "[Carryover] Add SSO" }] }],
])("%s recurs after three sessions, not after two", (subject, fields) => {
  expect(lessons(fiveOf((n) => (n <= 3 ? fields : {})))).toMatchObject([
    { type: "recurring-issue", subject },
  ]);
  expect(lessons(fiveOf((n) => (n <= 2 ? fields : {})))).toEqual([]);
});

test("a path that plans keep missing is tied to the files whose tasks needed it", () => {
  const history = fiveOf(() => ({
    tasks: [task({ files: ["api.ts"], refused_paths: ["index.ts"] })],
    stray_files: ["gen.ts"],
  }));
  expect(lessons(history)).toMatchObject([
    { type: "scope-guidance", paths: ["index.ts", "api.ts"] },
    { type: "scope-guidance", paths: ["gen.ts"] },
  ]);
});

test("sessions that keep carrying over are told to plan less", () => {
  expect(lessons(fiveOf(() => finished(3, 6)))).toMatchObject([
    { insight: expect.stringContaining("about 6 and finished 3") },
  ]);
});
