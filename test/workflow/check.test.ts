import { join } from "node:path";
import { expect, test } from "vitest";
import { findWorkflows } from "../../scripts/src/workflow/find-workflows.ts";
import { readCondition } from "../../scripts/src/workflow/read-condition.ts";
import { readWorkflow } from "../../scripts/src/workflow/read-workflow.ts";
import { scratchDir } from "../support/scratch.ts";
import { FILE, projectWith } from "./support.ts";

test("the shipped workflows have no problem, and a project's own takes the place of one", () => {
  const own = "name: onboard\nsteps: [{id: a, run: true}]\n";
  const found = findWorkflows(scratchDir({ ".orchestrator/workflows/x.yml": own }));
  expect(found.flatMap(({ problems }) => problems)).toEqual([]);
  expect(found.map(({ name, source }) => `${name}${source === "project" ? "*" : ""}`).join()).toBe(
    "bugfix,heal,improve,onboard*,pr-feedback,refactor,spec-review,test-gen",
  );
});

test("check reports every problem with its line, and list goes on working", async () => {
  const lines = [
    "name: mine",
    "steps:",
    "  - id: a",
    "    run: echo ${{ input }}",
    "    needs: [c]",
    "  - id: b",
    "    run: ls",
    "    prompt: Both",
    "    need: a",
    "  - id: c",
    "    prompt: Go",
    "    needs: [a, missing]",
    "    when: whenever",
    "    paths: [../x]",
    "    loop: {until: ls}",
    "  - id: A",
    "    script: gone.mjs",
  ];
  const { run } = projectWith({}, { [FILE]: lines.join("\n") });

  const { code, json } = await run("check");
  expect(code).toBe(2);
  expect(json.problems.map(({ line }) => line)).toEqual([4, 5, 6, 9, 12, 13, 14, 15, 16, 17]);
  expect((await run("list")).json.workflows).toContainEqual(
    expect.objectContaining({ name: "mine", description: expect.stringContaining("10 problems") }),
  );
  expect((await run("run", "mine")).json.error.code).toBe("invalid-workflow");
  expect((await run("run", "bugfx")).json.error.message).toContain('"bugfix"');
});

test.each(["", "- a", "name: [", "name: x\nsteps: 3", "name: x\nsteps: [null, 4]", "\0\0\0"])(
  "%j is a problem, not a crash",
  (text) => {
    const root = scratchDir({ "w.yaml": text });
    expect(readWorkflow(root, join(root, "w.yaml")).problems).not.toEqual([]);
  },
);

test.each([
  ["a.failed", { of: "status", value: "failed", negated: false }],
  ["not a.passed", { of: "status", value: "passed", negated: true }],
  ["steps.a.status == 'failed'", { of: "status", value: "failed" }],
  ['a != "two words"', { of: "output", value: "two words", negated: true }],
])("when: %s", (text, condition) => {
  expect(readCondition(text)).toMatchObject({ step: "a", ...condition });
});
