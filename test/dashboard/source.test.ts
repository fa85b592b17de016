import { appendFileSync, mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { openSource } from "../../scripts/src/dashboard/data/source.ts";
import { journalFile, sessionPath } from "../../scripts/src/session/journal/session-files.ts";
import { SECRETS } from "../secrets/samples.ts";
import { makeRepo } from "../support/repo.ts";
import { scratchDir } from "../support/scratch.ts";
import { gateRun, metrics, pastSession, plannedTask, runningSession } from "./sample-session.ts";

const linesOf = ({ files }) =>
  files.flatMap(({ blocks }) => blocks.flatMap(({ lines }) => lines.map((line) => line.content)));

test("secrets are masked in diffs, logs, briefs, notes and the history, and a diff keeps its lines", async () => {
  const { github, aws, privatekey } = SECRETS;
  const { repo, session, keep, finish, record } = await runningSession([
    plannedTask("a", { brief: `Use ${github}` }),
  ]);
  const log = keep("logs/a.log", `token ${github}\n`);
  keep("briefs/a.txt", aws);
  await finish(
    "a",
    { "src/key.pem": `${privatekey}\n`, "src/base.txt": `id = ${aws}\n` },
    { log },
    github,
  );

  await record({ type: "gate-ended", run: gateRun({ log, tail: github }) });
  repo.write(metrics("sessions", [pastSession(1, { goal: `Rotate ${aws}` })]));
  const source = openSource(repo.root);
  const params = { session: session.id, task: "a", gate: "1" };
  const answers = await Promise.all(
    ["task", "session", "gate", "history"].map((name) => source.read(name, params)),
  );

  for (const answer of answers.map((one) => JSON.stringify(one).toLowerCase())) {
    expect(answer).toContain("[secret]");
    for (const secret of [github, aws, privatekey.split("\n")[2]]) {
      expect(answer).not.toContain(secret.toLowerCase());
    }
  }

  expect(linesOf(answers[0].diff)).toEqual([
    "-base",
    "+id = [secret]",
    ...Array(4).fill("+[secret]"),
  ]);
});

test("a journal cannot make it read a file outside the state folder, or pass git an option", async () => {
  const { repo, session, record } = await runningSession();
  const outside = scratchDir({ "private.txt": "PRIVATE" });
  mkdirSync(sessionPath(session, "logs"));
  symlinkSync(outside, sessionPath(session, "logs", "link"), "junction");

  const logs = [
    join(outside, "private.txt"),
    sessionPath(session, "logs", "link", "private.txt"),
    "CLAUDE.md",
  ];
  const results = logs.map((log) => ({
    run: "check",
    passed: true,
    output: "",
    log,
    durationMs: 1,
  }));

  await record({
    type: "verified",
    task: "a",
    results,
    noisy: false,
    tree: "--output=written.txt",
    changed: ["src"],
  });

  const { runs, diff } = await openSource(repo.root).read("task", {
    session: session.id,
    task: "a",
  });
  expect(runs[0].results.map(({ log }) => log)).toEqual([null, null, null]);
  expect([diff.files, repo.has("written.txt")]).toEqual([[], false]);
});

test("a long log is shown from its end, and a huge file is named without its lines", async () => {
  const { repo, session, keep, finish } = await runningSession();
  const log = keep("logs/a.log", `${"a line of output\n".repeat(50_000)}\x1b[31mthe end\x1b[0m`);
  await finish("a", { "src/huge.txt": "line\n".repeat(5000), "src/small.txt": "small\n" }, { log });

  const { runs, diff } = await openSource(repo.root).read("task", {
    session: session.id,
    task: "a",
  });
  const { text, clipped } = runs[0].results[0].log;
  expect([clipped, text.length < 140_000, text.slice(0, 6), text.slice(-8)]).toEqual([
    true,
    true,
    "a line",
    "\nthe end",
  ]);
  expect(diff.files.map(({ newName }) => newName)).toEqual(["src/huge.txt", "src/small.txt"]);
  expect(linesOf(diff)).toEqual(["+small"]);
});

test("a torn line of a journal is survived, and one that makes no sense is named", async () => {
  const { repo, session } = await runningSession();
  const read = () => openSource(repo.root).read("session", { session: session.id });
  appendFileSync(journalFile(session), '{"v":1,"type":"repor');
  expect((await read()).waves[0].tasks[0].attempts).toMatchObject([
    { outcome: "running", to: null },
  ]);

  appendFileSync(journalFile(session), '\n{"v":1,"type":"reported","task":"a"}\n');
  await expect(read()).rejects.toMatchObject({ code: "bad-journal" });
  expect((await openSource(repo.root).read("overview")).latest).toBe(session.id);
});

test("a session with no journal shows its record, and its diff from its commit", async () => {
  const repo = makeRepo();
  repo.write({ "src/a.js": "let a;\n", "src/other.js": "let other;\n" });
  repo.commit("Work\n\nWavegate-Session: past-1");

  const tasks = [
    {
      id: "a",
      title: "Write a",
      status: "passed",
      files: ["src/a.js"],
      refused_paths: ["x"],
      wave: 1,
    },
  ];

  const gates = [{ wave: 1, variant: "full-gate", passed: false, failed_checks: ["lint"] }];
  repo.write(
    metrics("sessions", [pastSession(1, { tasks, gates, waves: [{ role: "impl-core" }] })]),
  );

  const source = openSource(repo.root);
  expect(await source.read("session", { session: "past-1" })).toMatchObject({
    source: "record",
    waves: [
      { wave: 1, role: "impl-core", tasks: [{ title: "Write a", refused: [{ path: "x" }] }] },
    ],
    gates: [{ passed: false, failed: ["lint"] }],
  });
  expect(linesOf((await source.read("task", { session: "past-1", task: "a" })).diff)).toEqual([
    "+let a;",
  ]);
});

test("a long history is charted as means of equal groups, with unknown costs left out", async () => {
  const sessions = Array.from({ length: 600 }, (_, n) =>
    pastSession(n, n < 2 ? { usage: { cost_usd: n + 1 } } : {}),
  );
  const { series, rows } = await openSource(scratchDir(metrics("sessions", sessions))).read(
    "history",
  );
  expect([series.group, series.time.length, rows.length, rows[0].goal]).toEqual([
    10,
    60,
    600,
    "Goal 599",
  ]);
  expect([series.completion[0], series.duration[0], ...series.cost.slice(0, 2)]).toEqual([
    0.5,
    1800,
    1.5,
    null,
  ]);
});
