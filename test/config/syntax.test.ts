import { expect, test } from "vitest";
import { encodeText } from "../../scripts/src/text/decode.ts";
import { fixture, load, section, setBy } from "./support.ts";

test.each([
  ["utf-8", true, "\n"],
  ["utf-8", false, "\r\n"],
  ["utf-16le", true, "\r\n"],
  ["utf-16le", false, "\n"],
  ["utf-16be", true, "\n"],
  ["windows-1252", false, "\r\n"],
] as const)("%s (mark: %s, line end %j) reads as the clean form does", (encoding, bom, lineEnd) => {
  for (const text of [fixture("bullets.md"), fixture("fenced.md")]) {
    expect(load(encodeText({ text, encoding, bom, lineEnd }))).toMatchObject({
      values: load(text).values,
      warnings: [],
    });
  }
});

test.each([
  "## SESSION CONFIG",
  "# session config",
  "#### Session Config ####",
  "##Session Config",
  "  ##  Session\u00a0 Config:  ",
  "Session Config\n---",
  "Session Config\n======",
  "**Session Config**",
  "## **Session Config**",
  "## `Session Config`",
  "## ⚙️ 4. Session Configuration",
  "## Session Config <!-- ours -->",
  "## Session Config {#config}",
  "<h2>Session Config</h2>",
])("the heading %j starts the section, and the next heading ends it", (heading) => {
  expect(
    setBy(
      `- [Session Config](#session-config)\n\nisolation: none\n\n${heading}\nwaves: 3\n\n## Next\nwaves: 9\n`,
    ),
  ).toEqual({ waves: 3 });
});

test.each([
  "waves:3",
  "   waves : 3  ",
  "\twaves:\t3",
  "waves:\u00a03\u200b",
  "WAVES: 3",
  "- waves: 3",
  "* waves: 3",
  "+ waves: 3",
  "-waves: 3",
  "1. waves: 3",
  "- **waves:** 3",
  "- **waves**: 3",
  "__waves:__ 3",
  "*waves*: 3",
  "`waves`: 3",
  "`waves:` 3",
  "**`waves`**: `3`",
  "**`waves:`** 3",
  "**`waves`:** 3",
  "- `waves: 3`",
  "- `waves: 3` (for now)",
  "**waves: 3**",
  'waves: "3"',
  "waves: **3**",
  "waves = 3",
  "waves: 3 # few",
  "waves: 3 #few",
  "waves: 3<!-- few -->",
  "<!-- few --> waves: 3",
  "waves:\n  3",
  "waves: many\nwaves: 3",
  "```yaml\n# A comment\n\n## Another\nwaves: 3\n```",
  "~~~\nwaves: 3\n~~~",
  "# A comment\nwaves: 3",
  "### Sizes\nwaves: 3",
  "Our settings:\n\n    waves: 3",
  "Note: see https://example.com\nwaves: 3\n---",
])("%j sets the key, with no warning", (body) => {
  expect(setBy(section(body))).toEqual({ waves: 3 });
  expect(load(section(body)).warnings).toEqual([]);
});

test.each([
  "# waves: 9",
  "\n# waves: 9\n",
  "- # waves: 9",
  "<!-- waves: 9 -->",
  "<!--\nwaves: 9\n## Heading\n-->",
  "Prose <!-- was\nwaves: 9\n-->",
  "> waves: 9",
  "~~waves: 9~~",
  "other-tool:\n  waves: 9",
  "- other-tool:\n  - waves: 9",
  "notes: |\n  waves: 9",
  "\n# Another part\n\nwaves: 9",
  "\nAnother part\n---\nwaves: 9",
])("%j does not count", (body) => {
  expect(setBy(section(`waves: 3\n${body}`))).toEqual({ waves: 3 });
});

test("an example in an earlier fence or comment does not count", () => {
  const example = "## Session Config\nisolation: none\nvault-sync:\n  enabled: true";
  for (const before of [
    `\`\`\`\`md\n\`\`\`\n${example}\n\`\`\`\n\`\`\`\``,
    `~~~\n${example}\n~~~`,
    `<!--\n${example}\n-->`,
  ]) {
    expect(setBy(`${before}\n${section("waves: 3")}`)).toEqual({ waves: 3 });
  }
});

test.each([
  "true",
  "no",
  "007",
  "pytest -k 'a #1'",
  'jest -t "a # b"',
  "mocha **/*.test.js **/*.spec.js",
  "*",
  "npm run test:unit -- --x=a:b",
  "[ -f a ] && make",
  "{ a; b; }",
  '"./my tool" --flag "x"',
  "grep -r '<!-- x -->' .",
  "echo a#b \\# c",
  "echo `date` && echo $(pwd)",
  "a  |  b > c",
  "C:\\tools\\new.exe",
  "grep 'a\u00a0b' x",
])("the command %j is kept to the byte", (command) => {
  for (const line of [
    `test-command: ${command}`,
    `- **test-command:** ${command} # why`,
    `test-command: \`\` ${command} \`\``,
    `test-command: |\n  ${command}`,
  ]) {
    expect(setBy(section(`${line}\nwaves: 3`))).toEqual({ "test-command": command, waves: 3 });
  }
});

test.each([
  ["test-command", '"npm test -- -t \\"a\\""', 'npm test -- -t "a"'],
  ["test-command", "`npm test` (slow)", "npm test"],
  ["test-command", "npm\u00a0test", "npm test"],
  ["test-command", "npm test \\\n  --silent", "npm test \\\n--silent"],
  ["test-command", "|\n  # first\n  if a; then\n    b\n  fi\n", "# first\nif a; then\n  b\nfi"],
  ["test-command", ">-\n  npm test\n  --silent", "npm test --silent"],
  ["test-command", "none", null],
  ["test-command", "SKIP", "skip"],
  ["special", "don't undo #12 # it's old", "don't undo #12"],
  ["special", "|\n  ## Mind\n  waves: 9", "## Mind\nwaves: 9"],
  ["persistence", "No", false],
  ["persistence", "off", false],
  ["ecosystem-health", "YES", true],
  ["ecosystem-health", "on", true],
  ["enforcement", "Off", "off"],
  ["isolation", "none", "none"],
  ["vcs", "none", null],
  ["vcs", "Local", "local"],
  ["max-turns", "Auto", "auto"],
  ["agents-per-wave", "6 (deep: 18, Feature:4)", { default: 6, deep: 18, feature: 4 }],
  ["agents-per-wave", "\n  default: 6\n  deep: 18", { default: 6, deep: 18 }],
  ["learning-decay-rate", ".1", 0.1],
  ["discovery-probes", "none", []],
  ["generated-paths", "[]", []],
  ["generated-paths", "[id]/page.tsx, **/*.{a,b}, 'c, d'", ["[id]/page.tsx", "**/*.{a,b}", "c, d"]],
  ["ssot-files", "`a`, `b`", ["a", "b"]],
  ["ssot-files", "`[a, b]`", ["a", "b"]],
  ["ssot-files", "[\n  a, # first\n  b,\n]", ["a", "b"]],
  ["ssot-files", "a,\n  b", ["a", "b"]],
  ["ssot-files", "\n- a\n# - c\n- `b`", ["a", "b"]],
  ["ssot-files", "\n\n  * a <!-- first -->\n  * b", ["a", "b"]],
  ["agent-mapping", "{\n  impl: a:b,\n  test: none\n}", { impl: "a:b" }],
  ["agent-mapping", "\n  - **impl:** a\n  - `ui`: `b`", { impl: "a", ui: "b" }],
  ["enforcement-gates", '{"path-guard": no}', { "path-guard": false }],
  ["express-path", "false", { enabled: false }],
  [
    "vault-staleness",
    "{enabled: yes, thresholds: {top: 1}, mode: hard}",
    { enabled: true, thresholds: { top: 1, active: 60, archived: 180 }, mode: "strict" },
  ],
])("%s: %j is %j", (key, text, value) => {
  expect(setBy(section(`${key}: ${text}\n- waves: 3`))).toEqual({ [key]: value, waves: 3 });
});

test.each([
  '[{name: "Order API", url: "https://a.example/up?x=1"}, https://b.example:8080/]',
  "\n  - { name: Order API, url: https://a.example/up?x=1 }\n  - <https://b.example:8080/>",
  "\n- name: Order API\n  url: https://a.example/up?x=1\n- url: https://b.example:8080/",
  "\n  - url: https://a.example/up?x=1\n    name: Order API\n  - https://b.example:8080/",
  "\n  - Order API: https://a.example/up?x=1\n  - https://b.example:8080/",
  "[Order API](https://a.example/up?x=1), https://b.example:8080/",
])("health-endpoints: %j gives names and URLs", (text) => {
  expect(load(section(`health-endpoints: ${text}`)).values["health-endpoints"]).toEqual([
    { name: "Order API", url: "https://a.example/up?x=1" },
    { name: "b.example:8080", url: "https://b.example:8080/" },
  ]);
});

test("a name goes with the URL of its own item", () => {
  const text =
    "health-endpoints:\n  - https://a.example\n  - name: B # main\n    url: https://b.example";
  expect(load(section(text)).values["health-endpoints"]?.map(({ name }) => name)).toEqual([
    "a.example",
    "B",
  ]);
});

test("blocks count anywhere in the file, add up, and yield to the section", () => {
  const text = `drift-check:\n  enabled: true\n  mode: off\n${section("drift-check.mode: strict")}\n## Notes\nexpress-path: we like it\nevents-rotation:\n  max-backups: 2`;
  expect(setBy(text)).toEqual({
    "drift-check": expect.objectContaining({ enabled: true, mode: "strict" }),
    "events-rotation": { enabled: true, "max-size-mb": 10, "max-backups": 2 },
  });
});
