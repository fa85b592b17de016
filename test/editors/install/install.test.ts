import { existsSync, readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { contentHash } from "../../../scripts/src/bootstrap/lock.ts";
import { installCodex, uninstallCodex } from "../../../scripts/src/editors/install/codex.ts";
import { installCursor, uninstallCursor } from "../../../scripts/src/editors/install/cursor.ts";
import { spellCommands } from "../../../scripts/src/engine/host.ts";
import { PLUGIN_ROOT, wavegate } from "../../support/cli.ts";
import { scratchDir, writeFiles } from "../../support/scratch.ts";

const THEIR_HOOKS = `{\n\t"version": 1,\n\t"hooks": {\n\t\t"stop": [\n\t\t\t{\n\t\t\t\t"command": "./notify.sh"\n\t\t\t}\n\t\t]\n\t}\n}\n`;

afterEach(() => vi.unstubAllEnvs());

function contents(root: string) {
  const paths = readdirSync(root, { recursive: true, encoding: "utf8" }).map((path) =>
    path.replaceAll("\\", "/"),
  );
  const files = paths.filter((path) => statSync(join(root, path)).isFile());
  return Object.fromEntries(files.map((path) => [path, readFileSync(join(root, path), "utf8")]));
}

/** A Codex home with no `codex` on PATH. */
function codexHome() {
  const home = scratchDir();
  vi.stubEnv("CODEX_HOME", home);
  vi.stubEnv("PATH", "");
  return home;
}

test("Cursor gets every command and skill, with no placeholder left and every rule that they name", async () => {
  const root = scratchDir();
  await installCursor(root, false);
  const files = contents(root);
  for (const file of readdirSync(join(PLUGIN_ROOT, "commands"))) {
    expect(files).toHaveProperty([`.cursor/commands/${file}`]);
  }

  for (const skill of readdirSync(join(PLUGIN_ROOT, "skills"))) {
    expect(files[`.cursor/rules/wavegate-${skill}.mdc`]).toMatch(
      /^---\ndescription: .+\nalwaysApply: false\n---\n/,
    );
  }

  const text = Object.values(files).join("\n");
  expect(text).not.toMatch(/\$\{CLAUDE_|\$ARGUMENTS|\s!`|\s\/wavegate:/);

  for (const [rule] of text.matchAll(/\.cursor\/rules\/[\w-]+\.mdc/g)) {
    expect(files).toHaveProperty([rule]);
  }

  expect(files[".cursor/commands/session.md"]).toContain(
    ".cursor/rules/wavegate-session-start.mdc",
  );
});

test("installing merges with what is there and can be repeated, and uninstalling gives it back byte for byte", async () => {
  const theirs = {
    ".cursor/hooks.json": THEIR_HOOKS.replaceAll("\n", "\r\n"),
    ".cursor/commands/go.md": "Run the Go tests.\n",
    ".cursor/rules/style.mdc": "Be brief.\n",
  };
  const root = scratchDir(theirs);
  const dry = await wavegate(["install", "cursor", root, "--dry-run"], { cwd: scratchDir() });

  expect(contents(root)).toEqual(theirs);
  const { files, next } = await installCursor(root, false);
  expect(files).toEqual(dry.json.files);
  expect(next[0]).toContain(".cursor/commands/go.md was left as it is");

  const installed = contents(root);
  expect(JSON.parse(installed[".cursor/hooks.json"]).hooks.stop).toMatchObject([
    { command: "./notify.sh" },
    {},
  ]);

  expect(
    (await installCursor(root, false)).files.filter(({ action }) => action !== "keep"),
  ).toEqual([]);

  await uninstallCursor(root, true);
  expect(contents(root)).toEqual(installed);
  expect((await wavegate(["uninstall", "cursor"], { cwd: root })).code).toBe(0);
  expect(contents(root)).toEqual(theirs);
});

test("a file that the user edited survives both an update and the uninstall", async () => {
  const root = scratchDir();
  await installCursor(root, false);
  const edited = { ".cursor/commands/close.md": "My own close.\n" };
  writeFiles(root, edited);
  await installCursor(root, false);

  const { files } = await uninstallCursor(root, false);
  expect(files).toContainEqual({
    path: ".cursor/commands/close.md",
    action: "keep",
    reason: "You have edited it.",
  });
  expect(contents(root)).toEqual(edited);
  expect(readdirSync(join(root, ".cursor"))).toEqual(["commands"]);
});

test("an update renews our old files and hook commands, and removes nothing outside our own folders", async () => {
  const old = {
    ".cursor/commands/go.md": "old",
    ".cursor/commands/gone.md": "old",
    "src/main.ts": "old",
  };
  const paths = [...Object.keys(old), ".cursor/commands/../../src/main.ts"];
  const root = scratchDir({
    ...old,
    ".cursor/wavegate.lock": JSON.stringify({
      v: 1,
      files: Object.fromEntries(paths.map((path) => [path, contentHash(Buffer.from("old"))])),
    }),
    ".cursor/hooks.json":
      '{"hooks":{"stop":[{"command":"node \'/old place/hooks/run.cjs\' cursor","timeout":5}]}}',
  });

  await installCursor(root, false);
  const files = contents(root);
  expect(files[".cursor/commands/go.md"]).toContain("wavegate.mjs");
  expect([files[".cursor/commands/gone.md"], files["src/main.ts"]]).toEqual([undefined, "old"]);
  expect(JSON.parse(files[".cursor/hooks.json"])).toMatchObject({
    version: 1,
    hooks: { stop: [{ command: expect.stringContaining(PLUGIN_ROOT), timeout: 5 }] },
  });
});

test.each([
  [".cursor/hooks.json", '{"hooks": {,}}', /not valid JSON/],
  [".cursor/hooks.json", '{"version": 2}', /version is 2/],
  [".cursor/hooks.json", '{"hooks": []}', /must be an object/],
  [".cursor/hooks.json", '{"hooks": {"stop": {}}}', /"hooks.stop" must be a list/],
  [".cursor/wavegate.lock", '{"v": 2, "files": {}}', /format version 2/],
  [".cursor/wavegate.lock", "<<<<<<< HEAD", /damaged/],
  [".cursor", "a file", /in the way/],
])("%s holding %s is refused, and nothing is written", async (path, text, cause) => {
  const root = scratchDir({ [path]: text });
  await expect(installCursor(root, false)).rejects.toThrow(cause);
  expect(contents(root)).toEqual({ [path]: text });
});

test("a missing folder, or a .cursor that links out of the project, is refused", async () => {
  const root = scratchDir();
  const elsewhere = scratchDir();
  await expect(installCursor(join(root, "missing"), false)).rejects.toThrow(/not a folder/);
  symlinkSync(elsewhere, join(root, ".cursor"), "junction");
  await expect(installCursor(root, false)).rejects.toThrow(/outside the project/);
  expect(readdirSync(elsewhere)).toEqual([]);
});

test("Codex gets a skill for every command and skill, and the commands to run where it is not on PATH", async () => {
  const home = codexHome();
  await installCodex({ dryRun: true });
  expect(readdirSync(home)).toEqual([]);

  const { next } = await installCodex({ dryRun: false });
  expect(next[1]).toContain("codex plugin add wavegate@wavegate-local");

  const sources = ["commands", "skills"].flatMap((folder) =>
    readdirSync(join(PLUGIN_ROOT, folder)),
  );
  expect(readdirSync(join(home, "wavegate", "skills"))).toHaveLength(sources.length);
  expect(Object.values(contents(home)).join("\n")).not.toMatch(/\$\{CLAUDE_|\$ARGUMENTS|`\/go`/);
});

test("steps leave Codex's sandbox only once the user asks for it, and until they take it back", async () => {
  const home = codexHome();

  const allows = async (allowSteps?: boolean) => {
    await installCodex({ dryRun: false, allowSteps });
    return existsSync(join(home, "rules", "wavegate.rules"));
  };

  expect([await allows(), await allows(true), await allows(), await allows(false)]).toEqual([
    false,
    true,
    true,
    false,
  ]);

  await allows(true);
  const theirs = {
    "rules/default.rules": "# mine\n",
    "wavegate/skills/go/SKILL.md": "My own go.\n",
  };
  writeFiles(home, theirs);
  await uninstallCodex(false);

  expect(contents(home)).toEqual(theirs);
});

test("slash commands are respelt for the editor, and paths are not", () => {
  const text = "Type /go, or `/wavegate:close`. Not src/go, /go/bin, /session.md or /goal.";
  const rest = "Not src/go, /go/bin, /session.md or /goal.";
  expect(spellCommands(text, "codex")).toBe(`Type $wavegate:go, or \`$wavegate:close\`. ${rest}`);
  expect(spellCommands(text, "cursor")).toBe(`Type /go, or \`/close\`. ${rest}`);
  expect(spellCommands(text, "claude")).toBe(text);
});
