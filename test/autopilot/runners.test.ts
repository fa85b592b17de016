import { join } from "node:path";
import { expect, test } from "vitest";
import { planningGuide, stagePrompt } from "../../scripts/src/autopilot/agents/prompts.ts";
import { chooseRunner } from "../../scripts/src/autopilot/input/choose-runner.ts";
import { emptyRunnerOutput, type InvokeOptions } from "../../scripts/src/runners/runner.ts";
import { readClaim } from "../../scripts/src/session/actions/read-claim.ts";
import { scratchDir } from "../support/scratch.ts";

const chosen = (spec: string) =>
  chooseRunner({ runners: { planner: spec, actor: spec, critic: spec } }, "actor");

function read(spec: string, ...events: object[]) {
  const output = emptyRunnerOutput();
  const follow = chosen(spec).runner.follow(output);
  for (const line of [
    "WARNING: not an event",
    "{torn",
    ...events.map((event) => JSON.stringify(event)),
  ]) {
    follow(line);
  }
  return output;
}

function invoke(spec: string, access: InvokeOptions["access"]) {
  const { runner, model } = chosen(spec);
  const limits = { extraFolder: null, maxTurns: null, maxCostUsd: 1.5 };
  return runner.invoke({
    access,
    model,
    commands: ["npm test *"],
    scratchFile: join(scratchDir(), "s.txt"),
    ...limits,
  });
}

test("Claude Code's tokens count once for each message while it runs, and its cumulative results are not added up", () => {
  const message = (id: string) => ({
    type: "assistant",
    message: { id, usage: { input_tokens: 100, output_tokens: 10, cache_read_input_tokens: 9000 } },
  });

  const result = (turn: number) => ({
    type: "result",
    usage: { input_tokens: 100 },
    total_cost_usd: turn,
    modelUsage: {
      big: { inputTokens: 100 * turn, outputTokens: 10 * turn },
      small: { inputTokens: 5 },
    },
  });

  expect(read("claude", message("a"), message("a"), message("b"))).toMatchObject({
    tokens: 220,
    costUsd: null,
  });
  expect(read("claude", message("a"), result(1), message("b"), result(2))).toMatchObject({
    tokens: 225,
    costUsd: 2,
  });
});

test.each([
  ["claude", { type: "result", subtype: "success", is_error: true, result: "Overloaded" }, "error"],
  ["claude", { type: "result", subtype: "error_max_turns", is_error: true }, "limit"],
  ["claude", { type: "result", subtype: "error_max_budget_usd", is_error: true }, "budget"],
  ["claude", { type: "result", subtype: "success", is_error: false }, undefined],
  ["codex", { type: "turn.failed", error: { message: "Quota" } }, "error"],
  ["codex", { type: "error", message: "Reconnecting" }, undefined],
  ["opencode", { type: "error", error: { name: "APIError", data: { message: "Quota" } } }, "error"],
  ["cursor", { type: "result", is_error: true, result: "Quota" }, "error"],
])("%s's %j cuts it short by: %s", (spec, event, by) => {
  expect(read(spec, event).cutShort?.by).toBe(by);
});

test("OpenCode's steps add up, and its last text is the message", () => {
  const step = {
    type: "step_finish",
    part: { cost: 0.25, tokens: { input: 10, output: 5, cache: { read: 99, write: 1 } } },
  };
  const texts = ["First", "Last"].map((text) => ({ type: "text", part: { text } }));
  expect(read("opencode", texts[0], step, texts[1], step)).toMatchObject({
    text: "Last",
    tokens: 32,
    costUsd: 0.5,
  });
});

test.each(["claude", "codex", "opencode", "cursor"])(
  "%s is never told to bypass, and a reader gets less than a writer",
  (spec) => {
    const [reader, writer] = [invoke(spec, "read"), invoke(spec, "write")].map((call) =>
      JSON.stringify(call),
    );
    expect(writer).not.toMatch(/bypass|danger|--force|--yolo|--auto/i);
    const readOnly = /dontAsk|read-only|edit\\":\\"deny|--mode ask/;
    expect([readOnly.test(reader), readOnly.test(writer)]).toEqual([true, false]);
  },
);

test("a model's name may hold colons, and stays one word for the shell", () => {
  expect(invoke("opencode:local/coder:7b; ls", "write").command).toMatch(
    /--model ['"]local\/coder:7b; ls['"]$/,
  );
  expect(invoke("claude", "write").command).toContain("--max-budget-usd 1.5");
});

test.each([
  ["Found it.\n\n**STATUS:** done", { status: "done", report: "Found it." }],
  [
    "STATUS: failed\nOn second thought:\nStatus: partial - tests remain\nBye",
    { status: "partial", note: "tests remain" },
  ],
  ["PATH: `src/a b.ts`\nSTATUS: blocked", { status: "blocked", paths: ["src/a b.ts"] }],
  ['{"status":"done","report":{"findings":[]}}', { status: "done", report: '{"findings":[]}' }],
  ["STATUS: done|partial|failed|blocked", undefined],
  ["Cause: a typo.\n\ndone: fixed it", { status: "done", report: "Cause: a typo." }],
  ["The tests say\nFailed: 0", undefined],
  ["All done, I think.", undefined],
])("with no structured output, %j claims %j", (text, claim) => {
  expect(readClaim({ structured: undefined, text })).toEqual(
    claim && expect.objectContaining(claim),
  );
});

test("the planner gets the skill's judgement but not its steps for the editor, and a goal's braces stay text", () => {
  const prompt = stagePrompt("plan", { goal: "Print {{guide}} and $&", guide: planningGuide() });
  expect(prompt).toContain("Print {{guide}} and $&");
  expect(prompt).toContain("impl-polish");
  expect(prompt).not.toMatch(/CLAUDE_PLUGIN_ROOT|\/go/);
});
