import { existsSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { SECRETS } from "../secrets/samples.ts";
import { scratchDir, writeFiles } from "../support/scratch.ts";
import { contextOf, hooksIn, project } from "./support.ts";

async function afterWrite(path: string, content: string, root = scratchDir(), tool_response = {}) {
  writeFiles(root, { [path]: content });
  const tool_input = { file_path: join(root, path), content };
  return contextOf(
    await hooksIn(root).send("PostToolUse", { tool_name: "Write", tool_input, tool_response }),
  );
}

const CONFLICT = ["<".repeat(7), "ours", "=".repeat(7), "theirs", ">".repeat(7)].join("\n");

describe("after an edit", () => {
  test.each([
    ["data.json", '{\n"a": 1\n"b": 2}', "data.json:3: This is not valid JSON: comma expected."],
    ["data.json", '{"greeting": "{{name}}",, }', "not valid JSON"],
    ["package.json", '{"name": "x",}', "package.json:1: This is not valid JSON"],
    ["package.json", "", "not valid JSON"],
    ["ci.yml", "a: 1\nb: [1, 2\n", "not valid YAML"],
    [
      "ci.YAML",
      `on: \${{ github.ref }}\na: 1\na: 2\n`,
      "ci.YAML:3: This is not valid YAML: Map keys must be unique",
    ],
    ["all.yaml", "a: 1\n---\nb: c: d\n", "all.yaml:3:"],
    ["src/x.ts", `one\n${CONFLICT}`, "src/x.ts:2: A merge conflict"],
    ["crlf.md", CONFLICT.replaceAll("\n", "\r\n"), "crlf.md:1: A merge conflict"],
    [
      "src/x.ts",
      `\nconst token = "${SECRETS.github}";`,
      "src/x.ts:2: The new text holds a secret (github)",
    ],
  ])("a broken %s is pointed out", async (path, content, message) => {
    const said = await afterWrite(path, content);
    expect(said).toContain(message);
    expect(said).not.toContain(SECRETS.github);
  });

  test.each([
    ["tsconfig.json", '{\n// why\n"compilerOptions": { "strict": true, },\n}'],
    ["settings.jsonc", "/* none yet */"],
    ["package.json", '\ufeff{"name": "x"}'],
    ["template.json", '{"port": {{ port }} }'],
    ["chart.yaml", "{{- if .Values.on }}\nname: {{ .Release.Name }}\n{{- end }}\n"],
    ["database.yml", "<% if x %>\na: 1\n<% end %>\n"],
    ["all.yaml", "a: 1\n---\na: 2\n...\n"],
    [
      "stack.yml",
      "a: !Ref b\nbase: &base {x: 1}\nmore: &more {y: 1}\nc:\n  <<: *base\n  <<: *more\n",
    ],
    ["guide.md", `Title\n=======\n\n\`\`\`\n${CONFLICT}\n\`\`\`\n`],
    ["fixture.ts", `const token = "${SECRETS.github}"; // wavegate-allow`],
  ])("a sound %s passes", async (path, content) => {
    expect(await afterWrite(path, content)).toBeUndefined();
  });

  test("a secret that was there before is not the edit's", async () => {
    const line = `token = "${SECRETS.github}"\n`;
    expect(
      await afterWrite("x.py", `${line}more`, scratchDir(), { originalFile: line }),
    ).toBeUndefined();
  });

  test.each([
    ["Edit", { file_path: "x.json", old_string: "1", new_string: "" }],
    ["MultiEdit", { file_path: "x.json", edits: [{ old_string: "1", new_string: "" }] }],
    [
      "apply_patch",
      { command: "*** Begin Patch\n*** Update File: x.json\n@@\n-1\n+\n*** End Patch" },
    ],
  ])("the whole file is checked after %s", async (tool_name, tool_input) => {
    const output = await hooksIn(scratchDir({ "x.json": '{"a": }' })).send("PostToolUse", {
      tool_name,
      tool_input,
    });
    expect(contextOf(output)).toContain("x.json:1:");
  });

  test("a subagent is told before its next call, once, and no one else is", async () => {
    const hooks = hooksIn(project({}, { "x.json": "{" }));
    const agent = hooks.stranger("x");
    expect(
      await agent.send("PostToolUse", { tool_name: "Write", tool_input: { file_path: "x.json" } }),
    ).toEqual({});
    expect((await hooks.bash("ls")).decision).toBe("none");
    expect((await agent.bash("ls")).reason).toContain("x.json:1: This is not valid JSON");
    expect((await agent.bash("ls")).decision).toBe("none");
  });

  test("post-edit-validate switches the checks off", async () => {
    expect(
      await afterWrite(
        "x.json",
        "{",
        project({ "enforcement-gates": "{ post-edit-validate: false }" }),
      ),
    ).toBeUndefined();
  });
});

describe("after failures", () => {
  function caller(root = project()) {
    const hooks = hooksIn(root);
    let calls = 0;

    const call = (command: string) => ({
      tool_name: "Bash",
      tool_input: { command },
      tool_use_id: `call${++calls}`,
    });

    return {
      /** As the host does it: the call's own event, then its turn's. Returns all that was said. */
      async fail(command: string, fields = {}) {
        const failed = call(command);
        const own = await hooks.send("PostToolUseFailure", { ...failed, ...fields });
        const turn = await hooks.send("PostToolBatch", {
          ...fields,
          tool_calls: [{ ...failed, tool_response: "Exit code 1" }],
        });
        return [own, turn].flatMap((output) => contextOf(output) ?? []);
      },
      succeed: (command: string) => hooks.send("PostToolUse", call(command)),
      turn: async (fields) =>
        contextOf(await hooks.send("PostToolBatch", { tool_calls: [{ ...call(""), ...fields }] })),
    };
  }

  test("the second failure of one call gets one hint, whatever was read in between", async () => {
    const { fail, succeed } = caller();
    expect(await fail("npm test")).toEqual([]);
    await succeed("grep -n 'a|b' x | head -3");
    expect(await fail("npm test")).toEqual([expect.stringContaining("failed 2 times")]);
  });

  test("every third failure of different calls gets a hint", async () => {
    const { fail } = caller();
    const hints = [];
    for (const name of "abcdef") hints.push((await fail(`make ${name}`)).length);
    expect(hints).toEqual([0, 0, 1, 0, 0, 1]);
  });

  test("a change in between, or another agent's failure, does not count", async () => {
    const { fail, succeed } = caller();
    await fail("npm test");
    await succeed("sed -i s/a/b/ x");
    await fail("npm test", { agent_id: "other" });
    expect(await fail("npm test")).toEqual([]);
  });

  test("an edit that the host turned down is seen in its turn", async () => {
    const { turn } = caller();
    const edit = {
      tool_name: "Edit",
      tool_input: { file_path: "x", old_string: "a" },
      tool_response: "<tool_use_error>Not found",
    };
    await turn(edit);

    expect(await turn(edit)).toContain("Read the file as it is now");
  });

  test("nothing is written outside a repository", async () => {
    const root = scratchDir();
    await caller(root).fail("npm test");
    expect(existsSync(join(root, ".orchestrator"))).toBe(false);
  });
});
