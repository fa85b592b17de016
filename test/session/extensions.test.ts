import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { EXTENSION_POINTS } from "../../scripts/src/engine/extension.ts";
import { readExtensions } from "../../scripts/src/session/extensions/read-extensions.ts";
import { longTest } from "../support/long.ts";
import { scratchDir, writeFiles } from "../support/scratch.ts";
import { committedFiles, drive, idsOf, sampleRepo, task } from "../support/session.ts";
import { planned } from "./close/rig.ts";

const FILE = ".orchestrator/policy/extensions.json";
const policy = (extensions: object[]) => ({ [FILE]: JSON.stringify({ version: 1, extensions }) });

test("each point gets its JSON once and in order, as pinned, and what is no veto is a note", async () => {
  const log = join(scratchDir(), "calls");
  const repo = sampleRepo(
    {},
    policy([
      ...EXTENSION_POINTS.map((on) => ({ on, command: `cat >> '${log}'` })),
      { name: "style", on: "after-plan", command: "echo untidy; exit 1" },
      { name: "slow", on: "after-wave", command: "sleep 60", timeout: 0.1 },
      { name: "late", on: "after-close", command: "echo too late; exit 2" },
    ]),
  );

  const session = await planned(repo, [task("a")]);
  repo.write(policy([]));
  expect(session.plan.warnings).toEqual(['The after-plan extension "style" exited 1: untidy']);

  await session.go();
  await session.finish("a");
  await session.next();

  const { summary } = await session.close();
  expect(summary.notes).toEqual([
    expect.stringMatching(/"slow" timed out/),
    expect.stringMatching(/"late" exited 2: too late/),
  ]);

  const calls = readFileSync(log, "utf8")
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  expect(calls).toMatchObject([
    { point: "before-plan", version: 1, plan_text: expect.stringContaining("Sample goal") },
    { point: "after-plan", session: { goal: "Sample goal" }, waves: [{ tasks: [{ id: "a" }] }] },
    { point: "before-wave", wave: { number: 1, tasks: [{ status: "pending" }] }, files: [] },
    { point: "before-gate", gate: { variant: "full-gate" }, files: ["src/a.txt"] },
    { point: "after-gate", gate: { passed: true } },
    { point: "after-wave", wave: { tasks: [{ status: "passed" }] } },
    { point: "before-close", close: { push: true } },
    { point: "before-gate", wave: null },
    { point: "after-gate", wave: null },
    { point: "after-close", summary: { commit: summary.commit } },
  ]);
});

longTest(
  "a veto shows the command's words and the next step, loses nothing, and can be retried",
  async () => {
    const points = ["after-plan", "before-wave", "after-gate", "before-close"];
    const flags = scratchDir(Object.fromEntries(points.map((point) => [point, ""])));
    const vetoing = points.map((on) => ({
      on,
      command: `if [ -e '${flags}/${on}' ]; then echo Frozen. >&2; exit 2; fi`,
    }));
    const repo = sampleRepo({}, policy(vetoing));
    const session = drive(repo);
    const head = repo.git("rev-parse", "HEAD");

    async function vetoed(point: string, args: string[], input?: string) {
      const { code, json } = await session.run(args, input);
      expect({ code, ...json.error }).toMatchObject({
        code: "vetoed",
        message: expect.stringMatching(`${point}.*\nFrozen.`),
      });
      expect([code, repo.git("rev-parse", "HEAD")]).toEqual([2, head]);

      rmSync(join(flags, point));
      return json.error.hint;
    }

    const { plan_file } = await session.ok(["session", "start", "--type", "feature"]);
    const plan = JSON.stringify({
      goal: "Goal",
      tasks: [task("a"), task("b", { role: "impl-polish" })],
    });
    expect(await vetoed("after-plan", ["plan", "submit", "-"], plan)).toContain(
      `plan submit ${plan_file}`,
    );

    await session.ok(["plan", "submit", plan_file]);
    expect(await vetoed("before-wave", ["go"])).toContain(" next ");

    await session.next();
    await session.finish("a");
    await vetoed("after-gate", ["next"]);
    expect(await vetoed("before-close", ["close", "--no-push"])).toContain(" close --no-push ");
    expect(idsOf(await session.next())).toEqual(["b"]);

    await session.finish("b");
    await session.close();
    expect(committedFiles(repo)).toEqual(["src/a.txt", "src/b.txt"]);
  },
);

test("a long extension runs on behind a call that has to answer", async () => {
  const flags = scratchDir();
  const repo = sampleRepo(
    {},
    policy([{ on: "before-wave", command: `until [ -e '${flags}/go' ]; do sleep 0.2; done` }]),
  );
  const step = await drive(repo, { WAVEGATE_WAIT_SECONDS: "0.5" }).begin([task("a")]);
  writeFiles(flags, { go: "" });

  expect(step).toMatchObject({ action: "wait", on: "checks" });
  expect(idsOf(await drive(repo).next())).toEqual(["a"]);
});

test.each([
  [
    '{"extensions": [\n{"on": "pre-close", "command": "x"}]}',
    /json:2: extensions\[0\].on: "pre-close" is not one of/,
  ],
  ['{"extensions": [{"on": "after-gate", "comand": "x"}]}', /Did you mean "command"/],
  ['{"extensions": [{"on": "after-gate", "command": " "}]}', /command: " " is not allowed/],
  ['{"timeout": 0}', /timeout: must be > 0/],
  [Buffer.from('{"rationale": "café"}', "latin1"), /not UTF-8/],
  ['{"extensions": [', /not valid JSON/],
  ['{"version": 2, "other": 1}', /format version 2/],
])("the policy %s is refused", (text, message) => {
  expect(() => readExtensions(scratchDir({ [FILE]: text }))).toThrow(message);
});
