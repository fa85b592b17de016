import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { expect, onTestFinished, test } from "vitest";
import { newPage } from "../../../scripts/src/authoring/scaffold/new-page.ts";
import { newHook, newMcpServer } from "../../../scripts/src/authoring/scaffold/new-program.ts";
import { validatePlugin } from "../../../scripts/src/authoring/validate-plugin.ts";
import { parseFrontmatter } from "../../../scripts/src/store/frontmatter.ts";
import { startHost } from "../../host/support/host.ts";
import { agent, call, write } from "../../host/support/script.ts";
import { wavegate } from "../../support/cli.ts";
import { makeRepo } from "../../support/repo.ts";
import { scratchDir } from "../../support/scratch.ts";
import { CLI, page } from "../support.ts";

const PLUGIN = { ".claude-plugin/plugin.json": '{"name":"kit"}' };

test.each([
  { kind: "plugin", prefix: "kit:", tool: "mcp__plugin_kit_words__count_words" },
  { kind: "project", prefix: "", tool: "mcp__words__count_words" },
])(
  "every scaffold in a $kind is valid and works in the real client",
  async ({ kind, prefix, tool }) => {
    const repo = makeRepo();
    repo.write({ "README.md": "<<<<<<< ours\n" });
    const pluginDir = kind === "plugin" ? scratchDir(PLUGIN) : undefined;
    const dir = pluginDir ?? repo.root;
    newPage("skill", "release-notes", { dir });
    newPage("agent", "checker", { dir });
    newMcpServer("words", { dir });
    for (const event of ["PreToolUse", "SessionStart", "Stop", "PostToolBatch"]) {
      newHook(event.toLowerCase(), { dir, event });
    }

    expect(validatePlugin(dir, CLI).problems).toEqual([]);

    const host = await startHost({
      cwd: repo.root,
      pluginDir,
      allowedTools: [tool],
      scripts: {
        main: [
          write(join(repo.root, ".env"), "KEY=1"),
          write(join(repo.root, "fine.txt"), "fine"),
          call(tool, { text: "one two three" }),
          agent(`${prefix}checker`, "CHECK", { run_in_background: false }),
        ],
        CHECK: [],
      },
    });

    const { hooks } = await host.say(`/${prefix}release-notes`);
    const turns = host.model.turnsOf("main");
    const [refused, , counted] = host.model.resultsOf("main");
    expect(turns[0].prompt).toContain("# Release notes");
    expect(turns[0].heard).toContain("The current git branch is main.");
    expect(refused.text).toContain(".env holds secrets");
    expect([repo.has(".env"), repo.has("fine.txt")]).toEqual([false, true]);
    expect(counted).toMatchObject({ isError: false, text: expect.stringMatching(/^3/) });
    expect(host.model.turnsOf("CHECK")[0].system).toContain("You see your prompt");
    expect(turns.filter(({ heard }) => heard.includes("leftover conflict marker"))).toHaveLength(1);
    expect(hooks.find(({ event }) => event === "PostToolBatch")?.stderr).toContain(
      "PostToolBatch came with",
    );
  },
);

test("the server answers the MCP SDK's client, bad calls included", async () => {
  const { root, created } = newMcpServer("words", { dir: scratchDir() });
  const client = new Client({ name: "test", version: "1" });
  await client.connect(
    new StdioClientTransport({ command: process.execPath, args: [join(root, created[0])] }),
  );
  onTestFinished(() => client.close());
  expect((await client.listTools()).tools).toMatchObject([{ name: "count_words" }]);
  expect(await client.callTool({ name: "count_words", arguments: { text: 5 } })).toMatchObject({
    isError: true,
  });
  await expect(client.callTool({ name: "other" })).rejects.toThrow('no tool "other"');
});

test.each(["404", "null", "notes"])("the name %s and any description stay text", (name) => {
  const description = 'Use when: "x" # costs $& {{name}}';
  const { root, created } = newPage("skill", name, {
    dir: scratchDir(),
    description: `${description}\n`,
  });
  expect(parseFrontmatter(readFileSync(join(root, created[0]), "utf8"), "").data).toEqual({
    name,
    description,
  });
});

test("a hook joins the user's settings, which keep their tabs, line ends and other hooks", () => {
  const lines = [
    "{",
    '\t"model":   "opus",',
    '\t"hooks": {',
    '\t\t"Stop": [',
    '\t\t\t{ "hooks": [] }',
    "\t\t]",
    "\t}",
    "}",
  ];

  const dir = scratchDir({ ".claude/settings.json": lines.join("\r\n") });
  expect(newHook("check", { dir, event: "Stop" }).changed).toEqual([".claude/settings.json"]);

  const text = readFileSync(join(dir, ".claude/settings.json"), "utf8");
  expect(text.startsWith(lines.slice(0, 4).join("\r\n"))).toBe(true);
  expect(text).not.toMatch(/[^\r]\n|\n +/);
  expect(JSON.parse(text).hooks.Stop).toHaveLength(2);
});

const hookIn = (dir: string, options = {}) => newHook("a", { dir, event: "Stop", ...options });

test.each([
  ["a name that is a path", {}, (dir) => newPage("skill", "../x", { dir }), "bad-name"],
  [
    "a command's name",
    { "commands/a.md": page("description: d") },
    (dir) => newPage("skill", "a", { dir }),
    "name-taken",
  ],
  ["an existing script", { "hooks/a.mjs": "mine" }, hookIn, "name-taken"],
  [
    "an existing server",
    { ".mcp.json": '{"a":{"command":"x"}}' },
    (dir) => newMcpServer("a", { dir }),
    "name-taken",
  ],
  ["broken JSON", { "hooks/hooks.json": "{," }, hookIn, "bad-json"],
  ["JSON of another shape", { "hooks/hooks.json": '{"hooks":{"Stop":"x"}}' }, hookIn, "bad-json"],
  ["an unknown event", {}, (dir) => hookIn(dir, { event: "stop" }), "usage"],
  [
    "an event that a starter would break",
    {},
    (dir) => hookIn(dir, { event: "WorktreeCreate" }),
    "usage",
  ],
  ["a bad matcher", {}, (dir) => hookIn(dir, { matcher: "(" }), "usage"],
])("%s is refused and nothing is written", (_, files, scaffold, code) => {
  const dir = scratchDir({ ...PLUGIN, ...files });
  const before = readdirSync(dir, { recursive: true });
  expect(() => scaffold(dir)).toThrow(expect.objectContaining({ code }));
  expect(readdirSync(dir, { recursive: true })).toEqual(before);
  for (const [file, text] of Object.entries(files)) {
    expect(readFileSync(join(dir, file), "utf8")).toBe(text);
  }
});

test("from a subfolder, the command writes into the plugin around it, or else the repository", async () => {
  const repo = makeRepo({
    "src/a.js": "",
    "kit/.claude-plugin/plugin.json": '{"name":"kit"}',
    "kit/lib/a.js": "",
  });
  await wavegate(["new", "agent", "a"], { cwd: join(repo.root, "src") });
  await wavegate(["new", "hook", "b"], { cwd: join(repo.root, "kit/lib") });

  expect(repo.git("ls-files", "--others").split("\n")).toEqual([
    ".claude/agents/a.md",
    "kit/hooks/b.mjs",
    "kit/hooks/hooks.json",
  ]);
});
