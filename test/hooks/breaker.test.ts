import { describe, expect, onTestFinished, test, vi } from "vitest";
import { markerLine } from "../../scripts/src/session/steps/marker.ts";
import { task } from "../support/session.ts";
import { CLI, hooksIn, inSession, loggedEvents } from "./support.ts";

const run = (command: string) => ({ tool_name: "Bash", tool_input: { command } });
const fails = (command: string) => ({ ...run(command), failed: true });
const read = (file_path: string) => ({ tool_name: "Read", tool_input: { file_path } });
const write = (content: string, file_path = "src/a.txt") => ({
  tool_name: "Write",
  tool_input: { file_path, content },
});
const edit = (from: string, to: string, file_path = "src/a.txt") => ({
  tool_name: "Edit",
  tool_input: { file_path, old_string: from, new_string: to },
});
const times = (amount: number, make) => Array.from({ length: amount }, (_, at) => make(at));
const edits = (amount: number) => times(amount, (at) => edit(`v${at}`, `v${at + 1}`));
const BRIEF = read(".orchestrator/state/sessions/s/briefs/a.txt");
const REPORTING = [
  write("Done", ".orchestrator/state/sessions/s/reports/a.txt"),
  run(`${CLI} task report a --status done`),
];

let calls = 0;
let clock = Date.now();

/** Sends the events of each turn, a few seconds apart. A turn is one call or a list of them. */
async function play(agent, turns, events = ["own", "batch"]) {
  const now = vi.spyOn(Date, "now").mockImplementation(() => clock);
  onTestFinished(() => now.mockRestore());
  for (const turn of turns) {
    clock += 3000;
    const tool_calls = [turn].flat().map((call) => ({
      ...call,
      tool_use_id: `call${++calls}`,
      tool_response: call.failed ? "Exit code 1" : "",
    }));

    for (const call of events.includes("own") ? tool_calls : []) {
      await agent.send(call.failed ? "PostToolUseFailure" : "PostToolUse", call);
    }

    if (events.includes("batch")) await agent.send("PostToolBatch", { tool_calls });
  }

  now.mockRestore();
}

const READER = { tasks: [task("a", { role: "discovery", paths: [], accept: [] })] };
const looks = (amount: number) =>
  times(amount, (at) => (at % 2 ? read(`f${at}`) : run(`grep -n "a|b" f${at} 2>&1 | head`)));

describe.each([[["own", "batch"]], [["own"]], [["batch"]]])("from the events %j", (events) => {
  test.each([
    ["a turn over a number", edits(16), { settings: { "max-turns": 15 } }, "budget of 15 turns"],
    [
      "the same passing call in a loop",
      times(11, () => run("npm test")),
      {},
      "10 turns in a row only repeated",
    ],
    [
      "a turn over max-turns",
      edits(4),
      { settings: { "max-turns": "20 (feature: 3)" } },
      "budget of 3 turns",
    ],
    [
      "one failing call three times",
      [fails("npm test"), read("x"), fails("npm test"), fails("npm test")],
      {},
      "failed 3 times",
    ],
    [
      "an edit undone and redone",
      [edit("a", "b"), edit("b", "a"), run("npm test"), edit("a", "b")],
      {},
      "src/a.txt was undone",
    ],
    [
      "a file written back and forth",
      [write("a"), write("b"), write("a"), write("b")],
      {},
      "src/a.txt was undone",
    ],
    ["long reading", [edit("a", "b"), ...looks(20)], {}, "20 turns in a row only read"],
  ])("%s trips the breaker, and no sooner", async (_, turns, options, reason) => {
    const world = await inSession(options);
    const a = await world.launch("a");
    await play(a, turns.slice(0, -1), events);
    expect(world.events("tripped")).toEqual([]);

    await play(a, turns.slice(-1), events);
    expect(world.events("tripped")).toMatchObject([
      { task: "a", reason: expect.stringContaining(reason) },
    ]);
  });

  test.each([
    ["the whole budget, with the brief and the report", [BRIEF, ...edits(15), ...REPORTING], {}],
    [
      "many calls in few turns",
      times(8, (turn) => times(4, (at) => write(`${turn}`, `lib/a/${at}`))),
      {},
    ],
    ["a failing test between edits", edits(5).flatMap((change) => [change, fails("npm test")]), {}],
    [
      "a failing test between other remedies",
      ["npm ci", "sed -i s/a/b/ x", "echo a > x"].flatMap((fix) => [fails("npm test"), run(fix)]),
      {},
    ],
    ["different failures", times(5, (at) => fails(`make ${at}`)), {}],
    ["an edit that is undone", [edit("a", "b"), edit("b", "a"), edit("a", "c")], {}],
    [
      "the same edit in other files",
      [edit("a", "b", "x"), edit("b", "a", "y"), edit("a", "b", "z")],
      {},
    ],
    ["reading between edits", [...looks(7), edit("a", "b"), ...looks(7)], {}],
    ["a discovery task's reading", looks(14), READER],
  ])("%s is normal", async (_, turns, options) => {
    const world = await inSession(options);
    await play(await world.launch("a"), turns, events);
    expect(world.events("tripped")).toEqual([]);
  });
});

const SPINNING = times(3, () => fails("npm test"));

test("a tripped agent can only report, and its neighbour and its successor work on", async () => {
  const { launch, folder, root, events, record } = await inSession();
  const a = await launch("a");
  const b = await launch("b");
  await play(a, [...SPINNING, ...SPINNING]);
  expect(events("tripped")).toHaveLength(1);
  expect(loggedEvents(root)).toContainEqual(
    expect.objectContaining({
      event: "orchestrator.stagnation_detected",
      pattern: "repeated-failure",
    }),
  );

  const report = `${CLI} task report a --status failed`;
  for (const refused of [
    a.bash("ls"),
    a.write("src/a.txt"),
    a.tool("Read", { file_path: "x" }),
    a.tool("Agent", {}),
    a.bash(`npm test; ${report}`),
  ]) {
    expect(await refused).toEqual({
      decision: "deny",
      reason: expect.stringMatching(/circuit-breaker.*npm test\nStop working.*task report a/),
    });
  }

  expect((await a.write(`${folder}/reports/a.txt`)).decision).toBe("allow");
  expect((await a.bash(report)).decision).toBe("allow");
  expect((await b.bash("ls")).decision).toBe("none");

  await record({ type: "dispatched", tasks: ["a"], tree: "t" });
  expect((await (await launch("a")).write("src/a.txt")).decision).toBe("none");
});

test("a tripped agent's helpers are stopped with it", async () => {
  const { main, launch } = await inSession();
  const a = await launch("a");
  const helper = await main.launch("Help", { agent_id: a.id });
  const helpersHelper = await main.launch("Help too", { agent_id: helper.id });
  await play(a, SPINNING);
  for (const agent of [helper, helpersHelper]) {
    expect((await agent.bash("ls")).reason).toContain("answer with what you have");
  }
});

test("with max-turns: auto, an agent that makes progress is never stopped", async () => {
  const world = await inSession();
  await play(await world.launch("a"), [...looks(15), ...edits(60)], ["batch"]);
  expect(world.events("tripped")).toEqual([]);
});

test("an agent is warned once, two turns before its budget ends", async () => {
  const a = await (await inSession({ settings: { "max-turns": 15 } })).launch("a");
  await play(a, [...edits(13), BRIEF, edit("x", "y")]);
  expect((await a.bash("ls")).reason).toMatch(/^Wavegate: 13 of your 15 turns[^\n]*$/);
});

test("an event that arrives late does not trip the task's next agent", async () => {
  const { launch, record, state } = await inSession();
  const first = await launch("a");
  await record({ type: "dispatched", tasks: ["a"], tree: "t" });
  await launch("a");
  await play(first, SPINNING);
  expect(state().tasks.get("a").tripped).toBeNull();
});

test("the coordinator and an agent's helpers are not counted", async () => {
  const { main, session, events } = await inSession();
  const a = await main.launch(markerLine(session.id, "a"));
  for (const caller of [main, await main.launch("Look around", { agent_id: a.id })]) {
    await play(caller, SPINNING);
  }
  expect(events("tripped")).toEqual([]);
});

test("a headless run's agent is tripped too", async () => {
  const { root, session, state } = await inSession();
  const driven = hooksIn(
    root,
    { WAVEGATE_ROOT: root, WAVEGATE_SESSION: session.id, WAVEGATE_TASK: "a" },
    "own",
  );

  await play(driven, SPINNING);
  expect(state().tasks.get("a").tripped).toContain("failed 3 times");
  expect((await driven.bash("ls")).decision).toBe("deny");
});
