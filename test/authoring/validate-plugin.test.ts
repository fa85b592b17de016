import { chmodSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { validatePlugin } from "../../scripts/src/authoring/validate-plugin.ts";
import { wavegate } from "../support/cli.ts";
import { type Files, scratchDir } from "../support/scratch.ts";
import { CLI, page } from "./support.ts";

const MANIFEST = ".claude-plugin/plugin.json";
const MARKETPLACE = ".claude-plugin/marketplace.json";
const SKILL = "skills/notes/SKILL.md";
const HOOKS = "hooks/hooks.json";
const json = (value: unknown) => JSON.stringify(value, null, 2);
const manifest = (more = {}) => ({ [MANIFEST]: json({ name: "sample", ...more }) });
const marketplace = (...plugins: unknown[]) => ({
  [MARKETPLACE]: json({ name: "m", owner: { name: "o" }, plugins }),
});
const skill = (body: string, fields = "description: d") => ({ [SKILL]: page(fields, body) });
const agent = (fields: string) => ({ "agents/worker.md": page(`description: d\n${fields}`) });
const hook = (entry: object, group = {}, event = "Stop") => ({
  [HOOKS]: json({ hooks: { [event]: [{ ...group, hooks: [{ type: "command", ...entry }] }] } }),
});

const CLEAN: Files = {
  ...manifest({ version: "1.0.0" }),
  ...marketplace({ name: "sample", source: "./" }),
  ...skill(
    "See [the format](references/format.md#top), `references/format.md` and `/sample:ship now`.",
  ),
  ...agent("tools: Read, Bash\nskills: [notes, other:skill]\nmodel:"),
  ...hook(
    { command: 'node "${CLAUDE_PLUGIN_ROOT}/hooks/my run.cjs" >> "${CLAUDE_PLUGIN_ROOT}/new.log"' },
    { matcher: "*" },
  ),
  "hooks/my run.cjs": "",
  "hooks/run.sh": "",
  "skills/notes/references/format.md":
    "Read ${CLAUDE_PLUGIN_ROOT}/hooks/<name>.cjs or ${CLAUDE_SKILL_DIR}/SKILL.md.",
  "commands/ship.md": page(
    "description: d\nargument-hint: [what]\nallowed-tools: Read(/${CLAUDE_PLUGIN_ROOT}/**)",
    '```json\n{ "command": "${CLAUDE_PLUGIN_ROOT}/example.sh" }\n```',
  ),
  "output-styles/brief.md": page("description: d\nkeep-coding-instructions: true"),
  ".mcp.json": json({ mcpServers: { web: { type: "http", url: "http://127.0.0.1/" } } }),
};

const validate = (files: Files, options = {}) =>
  validatePlugin(scratchDir({ ...CLEAN, ...files }), CLI, options);

test("a sound plugin has no problems, and a token count for each file", () => {
  const { ok, problems, files } = validate({}, { strict: true });
  expect({ ok, problems }).toEqual({ ok: true, problems: [] });
  expect(files.map(({ kind }) => kind)).toEqual([
    "command",
    "skill",
    "reference",
    "agent",
    "output-style",
  ]);
  expect(files.filter(({ tokens }) => tokens === 0)).toEqual([]);
});

// biome-ignore format: one fault a line
const FAULTS: [string, Files, string, RegExp][] = [
  ["a trailing comma", { [MANIFEST]: '{\n"name": "sample",\n}' }, `error ${MANIFEST}:3`, /not valid JSON/],
  ["an empty manifest", { [MANIFEST]: "" }, `error ${MANIFEST}:1`, /not valid JSON/],
  ["a manifest with no name", { [MANIFEST]: "{}" }, `error ${MANIFEST}:1`, /"name" is missing/],
  ["a misspelt manifest key", manifest({ licence: "MIT" }), `warning ${MANIFEST}:3`, /Did you mean "license"/],
  ["a declared path that is absent", manifest({ skills: "./more" }), `error ${MANIFEST}:3`, /does not exist/],
  ["a declared path outside", manifest({ skills: ["./../x"] }), `error ${MANIFEST}:4`, /stay inside/],
  ["components beside the manifest", { ".claude-plugin/agents/a.md": "" }, "error .claude-plugin/agents", /top folder/],
  ["a marketplace entry with no source", marketplace({ name: "x" }), `error ${MARKETPLACE}:7`, /"source" is missing/],
  ["versions that differ", marketplace({ name: "sample", source: "./", version: "2" }), `warning ${MARKETPLACE}:10`, /"1.0.0"/],
  ["a skill with no frontmatter", { [SKILL]: "# Notes" }, `error ${SKILL}:1`, /when to use/],
  ["frontmatter that never closes", { [SKILL]: "---\ndescription: d\n" }, `error ${SKILL}:1`, /no closing/],
  ["a key given twice", skill("", "description: a\ndescription: b"), `error ${SKILL}:3`, /unique/],
  ["YAML that only the host accepts", skill("", "description: Use when: asked"), `warning ${SKILL}:2`, /quotes/],
  ["a field of the wrong kind", skill("", "description: d\nuser-invocable: never"), `error ${SKILL}:3`, /not one of/],
  ["a misspelt field", skill("", "description: d\nallowed_tools: Read"), `warning ${SKILL}:3`, /"allowed-tools"/],
  ["UTF-16", { [SKILL]: Buffer.from(`\ufeff${page("description: d")}`, "utf16le") }, `error ${SKILL}`, /UTF-8/],
  ["a legacy code page", { [SKILL]: Buffer.from(page("description: café"), "latin1") }, `warning ${SKILL}`, /garbles/],
  ["CR line ends", { [SKILL]: "---\rdescription: d\r---\r" }, `error ${SKILL}`, /line ends/],
  ["a byte-order mark in hooks", { [HOOKS]: '\ufeff{"hooks":{}}' }, `error ${HOOKS}`, /byte-order mark/],
  ["a file over 2 MB", { "commands/big.md": "x".repeat(2_100_000) }, "error commands/big.md", /2 MB/],
  ["a skill file in lower case", { "skills/x/skill.md": "" }, "warning skills/x/skill.md", /does not load/],
  ["an agent field that the host ignores", agent("permissionMode: plan"), "warning agents/worker.md:3", /ignores/],
  ["a skill's key in an agent", agent("allowed-tools: Read"), "warning agents/worker.md:3", /Did you mean "tools"/],
  ["an agent's unknown skill", agent("skills: note"), "warning agents/worker.md:3", /Did you mean "notes"/],
  ["a style's unknown field", { "output-styles/brief.md": page("description: d\ntone: x") }, "warning output-styles/brief.md:3", /"tone"/],
  ["a command and a skill of one name", { "commands/notes.md": page("description: d") }, `error ${SKILL}`, /commands\/notes.md/],
  ["a clash through name:", skill("", "description: d\nname: ship"), `error ${SKILL}`, /"ship"/],
  ["an unknown event", hook({ command: "x" }, {}, "PreToolUSe"), `error ${HOOKS}:3`, /Did you mean "PreToolUse"/],
  ["events at the top level", { [HOOKS]: '{"Stop": []}' }, `error ${HOOKS}:1`, /named "hooks"/],
  ["a bad matcher", hook({ command: "x" }, { matcher: "(" }), `error ${HOOKS}:5`, /regular expression/],
  ["a hook with no command", hook({}), `error ${HOOKS}:6`, /needs "command"/],
  ["a timeout as text", hook({ command: "x", timeout: "5" }), `error ${HOOKS}:9`, /must be number/],
  ["an absent hook script", hook({ command: 'node "$CLAUDE_PLUGIN_ROOT"/gone.js' }), `error ${HOOKS}:8`, /"gone.js" does not/],
  ["an absent script in args", hook({ command: "node", args: ["${CLAUDE_PLUGIN_ROOT}/gone.js"] }), `error ${HOOKS}:8`, /gone.js/],
  ["a relative hook script", hook({ command: "sh ./hooks/run.sh" }), `error ${HOOKS}:8`, /user's project/],
  ["an unquoted root", hook({ command: "sh ${CLAUDE_PLUGIN_ROOT}/hooks/run.sh" }), `warning ${HOOKS}:8`, /double quotes/],
  ["a fault in an inline hook", manifest({ hooks: { Stopp: [] } }), `error ${MANIFEST}:4`, /not a hook event/],
  ["an absent server", { ".mcp.json": '{"a":{"command":"node","args":["${CLAUDE_PLUGIN_ROOT}/s.js"]}}' }, "error .mcp.json:1", /s.js/],
  ["a server with nothing to start", { ".mcp.json": '{"mcpServers":{"a":{}}}' }, "error .mcp.json:1", /"command" or a "url"/],
  ["an absent plugin file", skill("Read ${CLAUDE_PLUGIN_ROOT}/templates/prd.md."), `error ${SKILL}:4`, /"templates\/prd.md"/],
  ["an absent folder before a glob", skill("`${CLAUDE_PLUGIN_ROOT}/forms/*.md`"), `error ${SKILL}:4`, /"forms\/"/],
  ["a dead link", skill("[a](gone.md), not `[b](code.md)` or [c](https://example.com/x)"), `error ${SKILL}:4`, /gone.md/],
  ["an absent reference", skill("`references/gone.md`, not `src/app.ts`"), `warning ${SKILL}:4`, /gone.md/],
  ["an unknown slash command", skill("Type `/sample:shp`."), `error ${SKILL}:4`, /Did you mean "ship"/],
  ["a variable with no braces", skill("`cat $CLAUDE_PLUGIN_ROOT/x`"), `warning ${SKILL}:4`, /braces/],
  ["arguments in an inline command", skill("Log: !`git log $ARGUMENTS`"), `warning ${SKILL}:4`, /apostrophe/],
  ["an unknown CLI command in the manual", { "docs/use.md": "\n`wavegate clos`" }, "error docs/use.md:2", /"close"/],
  ["a long skill", skill("word ".repeat(1_600)), `warning ${SKILL}`, /budget of 8000/],
];

test.each(FAULTS)("%s is reported once, at its place", (_, files, where, message) => {
  const { ok, problems } = validate(files);
  const places = problems.map(
    ({ severity, file, line }) => `${severity} ${file}${line ? `:${line}` : ""}`,
  );
  expect(places).toEqual([where]);
  expect(problems[0].message).toMatch(message);
  expect(ok).toBe(where.startsWith("warning"));
});

test.skipIf(process.platform === "win32")(
  "a script that is run as a program must be executable",
  () => {
    const root = scratchDir({
      ...CLEAN,
      ...hook({ command: '"${CLAUDE_PLUGIN_ROOT}/hooks/run.sh"' }),
    });
    expect(validatePlugin(root, CLI).problems).toMatchObject([
      { message: expect.stringContaining("chmod +x") },
    ]);

    chmodSync(join(root, "hooks/run.sh"), 0o755);
    expect(validatePlugin(root, CLI).problems).toEqual([]);
  },
);

test.skipIf(process.platform === "win32")("a loop of links and a broken link are survived", () => {
  const root = scratchDir(CLEAN);
  symlinkSync(".", join(root, "commands/again"));
  symlinkSync("nowhere", join(root, "agents/broken.md"));
  expect(validatePlugin(root, CLI)).toMatchObject({ problems: [], files: { length: 5 } });
});

test("Wavegate's own budgets are errors, and the loop's counts a skill's other markdown too", () => {
  const text = "word ".repeat(1_400);
  const { problems } = validatePlugin(
    scratchDir({
      ...manifest({ name: "wavegate" }),
      "commands/go.md": page("description: d", text),
      "skills/session-end/SKILL.md": page("description: d", text),
      "skills/session-end/more.md": text + text,
      "agents/a.md": page(`description: ${"word ".repeat(1_500)}`),
    }),
    CLI,
  );

  expect(problems.map(({ severity, message }) => `${severity} ${message.split(":")[0]}`)).toEqual([
    "error Always-loaded descriptions",
    "error The session loop's markdown",
  ]);
});

test("declared commands replace the default folder, and declared skills add to it", () => {
  const { files } = validate({
    ...manifest({ commands: ["./extra"], skills: "./more/" }),
    "extra/ship.md": page("description: d"),
    "more/deep/SKILL.md": page("description: d"),
  });
  const loaded = files
    .filter(({ kind }) => kind === "command" || kind === "skill")
    .map(({ file }) => file);

  expect(loaded).toEqual(["extra/ship.md", "more/deep/SKILL.md", SKILL]);
});

test("a marketplace is checked with each plugin in its folder", () => {
  const root = scratchDir({
    ...marketplace({ name: "a", source: "./plugins/a" }, { name: "b", source: "./plugins/b" }),
    "plugins/a/skills/x/SKILL.md": "No frontmatter",
  });
  const files = validatePlugin(root, CLI).problems.map(({ file }) => file);
  expect(files).toEqual([MARKETPLACE, "plugins/a/skills/x/SKILL.md"]);
});

test("in a project, agents may set permissions and hooks are found in the settings", () => {
  const root = scratchDir({
    ".claude/agents/a.md": page("name: a\ndescription: d\npermissionMode: plan"),
    ".claude/settings.json": hook({ command: '"$CLAUDE_PROJECT_DIR"/gone.sh' })[HOOKS],
  });
  expect(validatePlugin(root, CLI).problems).toMatchObject([
    { file: ".claude/settings.json", rule: "missing-file" },
  ]);
});

test("the command exits 0 on warnings, 2 with --strict, and 1 where there is no plugin", async () => {
  const cwd = scratchDir({ ...CLEAN, ...agent("permissionMode: plan") });
  expect(await wavegate(["validate-plugin"], { cwd })).toMatchObject({
    code: 0,
    json: { ok: true, warnings: 1 },
  });
  expect(await wavegate(["validate-plugin", "--strict"], { cwd })).toMatchObject({
    code: 2,
    json: { ok: false },
  });

  const nothing = await wavegate(["validate-plugin", scratchDir()], { cwd });
  expect(nothing).toMatchObject({ code: 1, json: { error: { code: "not-a-plugin" } } });
});
