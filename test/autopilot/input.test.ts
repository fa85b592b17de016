import { PassThrough } from "node:stream";
import { expect, test } from "vitest";
import { readLimit } from "../../scripts/src/autopilot/input/limits.ts";
import { readPromptFile } from "../../scripts/src/autopilot/input/prompt-file.ts";
import { printRunProgress } from "../../scripts/src/cli/autopilot/progress.ts";
import { wavegate } from "../support/cli.ts";
import { backlogRepo, issueFile } from "./support.ts";

test.each([
  ["max_tokens", "500k", 500_000, 0],
  ["max_tokens", "1.1M", 1_100_000, 0],
  ["max_tokens", "500,000", 500_000, 0],
  ["max_cost", "$2.50", 2.5, 0],
  ["confidence_threshold", ".5", 0.5, 0],
  ["max_sessions", "999", 50, 1],
  ["max_sessions", "0", 1, 1],
  ["max_hours", "0.1", 0.5, 1],
] as const)("%s %s is %d, with %d warnings", (name, text, value, warned) => {
  const warnings: string[] = [];
  expect(readLimit(name, text, (warning) => warnings.push(warning))).toBe(value);
  expect(warnings).toHaveLength(warned);
});

test.each(["", "many", "-1", "0", "2.5", "1,5", "0,500", "0x10", "Infinity", "3 4"])(
  "--max-tokens %j is refused by name",
  (text) => {
    expect(() => readLimit("max_tokens", text, () => {})).toThrow(
      `--max-tokens takes a whole number of 1 or more, not "${text}"`,
    );
  },
);

test("--dry-run prints the plan and the limits, in either form of flag, and changes nothing", async () => {
  const repo = backlogRepo([
    issueFile("docs: fix the guide"),
    issueFile("Export"),
    issueFile("Import"),
  ]);
  const args = ["autopilot", "--headless", "--dry-run", "--max-sessions", "2", "--max-cost=5"];
  const { json } = await wavegate(args, { cwd: repo.root });

  expect(json.limits).toMatchObject({
    max_sessions: 2,
    max_hours: 4,
    confidence_threshold: 0.85,
    max_cost: 5,
    max_tokens: null,
  });
  expect(json.plan).toMatchObject([{ session_type: "housekeeping" }, { session_type: "feature" }]);
  expect([repo.git("status", "--short", "--ignored"), repo.git("branch")]).toEqual(["", "* main"]);
});

test.each([
  ["autopilot --max-stories 2", "--max-stories has no effect without --multi-story"],
  ["run goal --issue 1", "Give exactly one of"],
  ["run goal --runner claud", 'Did you mean "claude"?'],
  ["run goal --runner codex --max-cost 5", "codex, the planner's runner, reports no cost"],
])("%s is refused before anything is written", async (line, message) => {
  const repo = backlogRepo([]);
  const { code, json } = await wavegate(line.split(" "), { cwd: repo.root });
  expect([code, json.error.message]).toEqual([1, expect.stringContaining(message)]);
  expect(repo.has(".orchestrator")).toBe(false);
});

test.each([
  [
    "p.yaml",
    "goal: Export\ncontext: Rows are big\nexpected_outputs:\n  - It quotes\n  - run: npm test\n",
  ],
  [
    "p.json",
    '{"Goal":"Export","context":"Rows are big","expectedOutputs":["It quotes",{"run":"npm test"}]}',
  ],
  [
    "stdin",
    "goal: Export\r\ncontext: Rows are big\r\nExpected outputs: [{says: It quotes}, {run: npm test}]",
  ],
])("the prompt file %s gives a goal, context and required acceptance", (file, text) => {
  const required = [{ says: "It quotes" }, { run: "npm test" }];
  expect(readPromptFile(text, file)).toMatchObject({
    title: "Export",
    text: "Export\n\nRows are big",
    required,
  });
});

test("markdown is the goal as it stands, and a faulty YAML file is refused with its line", () => {
  expect(readPromptFile("# Export\n\ngoal: {{x}}\n", "p.md")).toMatchObject({
    title: "Export",
    text: "# Export\n\ngoal: {{x}}",
  });
  expect(() => readPromptFile("goal: a\ncontxt: b\n", "p.yml")).toThrow(
    /p.yml:2: "contxt" is not a known key. Did you mean/,
  );
  expect(() => readPromptFile(" \n", "p.md")).toThrow("p.md is empty");
});

test("only a terminal is asked, again until it gives a choice, and it shows each agent live", async () => {
  const input = new PassThrough();
  const output = new PassThrough();
  expect(printRunProgress({ input, output }, false).ask).toBeUndefined();

  for (const stream of [input, output]) Object.assign(stream, { isTTY: true, columns: 80 });
  const observer = printRunProgress({ input, output }, false);
  const question = {
    id: "q1",
    text: "Which?",
    choices: ["carry", "retry"].map((id) => ({ id, text: id })),
    recommended: "carry",
  };

  const controller = new AbortController();
  const answer = observer.ask?.(question, controller.signal);
  input.write("what\n2\n");
  expect(await answer).toBe("retry");

  const interrupted = observer.ask?.(question, controller.signal);
  controller.abort();
  expect(await interrupted).toBeUndefined();

  const times = { startedAt: Date.now(), heardAt: 0, endedAt: null };
  observer.show?.([
    { issue: 4, task: "a", runner: "claude", ...times, spent: { tokens: 12_000, costUsd: 0.5 } },
  ]);
  expect(String(output.read())).toMatch(
    /▸ #4 a \(claude\) +0:\d\d +12,000 tokens, \$0.50\nSo far: 12,000/,
  );
});
