import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { text } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { renderStatus, renderStatusLine } from "../../scripts/src/cli/session/render-status.ts";
import { readStatus } from "../../scripts/src/session/actions/status.ts";
import { gateRun, plannedTask, question, runningSession } from "../dashboard/sample-session.ts";
import { PLUGIN_ROOT, wavegate } from "../support/cli.ts";
import { cleanEnv } from "../support/env.ts";
import { scratchDir } from "../support/scratch.ts";
import { sampleRepo } from "../support/session.ts";

/** Its standard input stays open. */
function startStatus(flag: string, cwd: string) {
  const child = spawn(
    process.execPath,
    [join(PLUGIN_ROOT, "scripts", "wavegate.mjs"), "status", flag],
    {
      cwd,
      env: cleanEnv(),
    },
  );
  onTestFinished(() => void child.kill());

  return child;
}

test("the line is empty with no session, and does not wait for input that never ends", async () => {
  const child = startStatus("--line", scratchDir());
  expect(await Promise.all([text(child.stdout), once(child, "close")])).toEqual(["", [0, null]]);
});

test("the line is plain text about the session of the editor's conversation, in the editor's folder", async () => {
  const { repo } = await runningSession([plannedTask("first")]);
  await runningSession([plannedTask("second")], "Another", repo, "c2");
  const line = async (input: string, cwd = scratchDir()) =>
    (await wavegate(["status", "--line"], { cwd, input })).stdout;

  for (const [session_id, task] of [
    ["c1", "first"],
    ["c2", "second"],
  ]) {
    const input = JSON.stringify({
      session_id,
      workspace: { current_dir: join(repo.root, "src") },
      model: { id: "m" },
    });
    expect(await line(input)).toBe(`wavegate · wave 1/1 · 0/1 passed · running ${task}\n`);
  }

  expect(await line('{"workspace": 3, "cw', repo.root)).toMatch(/^wavegate · wave 1\/1/);
});

test("the line puts a waiting question first, and the long form shows agents and fits the terminal", async () => {
  const tasks = [
    plannedTask("a", { title: "Clear\x1b[2J\nit" }),
    plannedTask("b"),
    plannedTask("c"),
  ];
  const { session, record, finish } = await runningSession(tasks);
  await finish("b", { "src/b.txt": "" });
  await record(
    { type: "gate-ended", run: gateRun({ status: "fail" }, { passed: false }) },
    question("Go on?"),
  );

  const status = readStatus(session);
  expect(renderStatusLine(status)).toBe(
    "wavegate · question waiting · wave 1/1 · 1/3 passed · gate red · running a, c",
  );

  const later = Date.parse(status.waves[0].tasks[0].started_at) + 65_000;
  const whole = renderStatus(status, 50, later).split("\n");
  expect(whole).toEqual(
    expect.arrayContaining([
      "  running    a  Clear [2J it  code-implementer, 1m 05s",
      "Gate:     test fail",
    ]),
  );
  expect(renderStatus(status, whole.length - 1, later).split("\n")).toEqual(
    whole.filter((line) => !line.includes("Write b")),
  );
});

test("--watch waits for a session, prints each change as a JSON line when piped, and ends with the session", async () => {
  const repo = sampleRepo();
  const child = startStatus("--watch", repo.root);
  const ended = once(child, "close");
  const seen = [];
  createInterface(child.stdout).on("line", (line) => seen.push(JSON.parse(line)));

  const latest = () => expect.poll(() => seen.at(-1), { timeout: 60_000 });
  await latest().toMatchObject({ status: "idle" });
  const { record } = await runningSession([plannedTask("a")], "Watched", repo);
  await latest().toMatchObject({ goal: "Watched", waves: [{ tasks: [{ status: "running" }] }] });
  await record({ type: "ended", outcome: "abandoned" });
  expect(await ended).toEqual([0, null]);
  expect(seen.at(-1).status).toBe("abandoned");
});
