import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { bootstrap } from "../../scripts/src/bootstrap/bootstrap.ts";
import { PLUGIN_ROOT, runScript } from "../support/cli.ts";
import { longTest } from "../support/long.ts";
import { makeRepo } from "../support/repo.ts";
import { type Files, scratchDir } from "../support/scratch.ts";

vi.stubEnv("WAVEGATE_PLUGIN_ROOT", PLUGIN_ROOT);

const PRETTIER = ["test/node_modules/prettier/bin/prettier.cjs", "--check", "--ignore-unknown"];
const BIOME = ["node_modules/@biomejs/biome/bin/biome", "ci", "--error-on-warnings"];

async function expectClean(root: string, [tool, ...flags]: string[]) {
  const { files } = await bootstrap(root, { tier: "deep" });
  const created = files.filter(({ action }) => action === "create").map(({ path }) => path);
  const { code, stdout, stderr } = await runScript(tool, [...flags, ...created], { cwd: root });
  expect(code, stdout + stderr).toBe(0);
}

test.each<[string, Files]>([
  ["its defaults", { "package.json": "{}" }],
  [
    "tabs and wrapped prose",
    {
      ".prettierrc": "useTabs: true\nproseWrap: always\nsingleQuote: true\n",
      "package.json": "{}",
      "go.mod": "",
    },
  ],
  [
    "a JavaScript config, on GitLab",
    {
      "prettier.config.mjs": "export default { tabWidth: 4, proseWrap: 'never' };",
      "setup.py": "",
      ".gitlab/x": "",
    },
  ],
  [
    "EditorConfig",
    {
      ".editorconfig": "[*]\nindent_size = 4\nend_of_line = crlf\n[Makefile]\nindent_style = tab\n",
    },
  ],
])("what is written passes Prettier with %s", (_, files) =>
  expectClean(scratchDir(files), PRETTIER),
);

test.each<[string, Files]>([
  ["its defaults", { "biome.json": "{}" }],
  ["four spaces", { "biome.json": '{"formatter":{"indentStyle":"space","indentWidth":4}}' }],
  [
    "frontmatter parsed, on GitLab",
    { "biome.json": '{"markdown":{"parser":{"frontmatter":true}}}', ".gitlab/x": "" },
  ],
  ["the settings that bootstrap gave it", {}],
])("what is written passes Biome with %s", (_, files) =>
  expectClean(makeRepo({ "package.json": "{}", ...files }).root, BIOME),
);

longTest("an installed formatter settles what its config file does not show", async () => {
  const root = scratchDir({
    ".prettierrc": '"./shared.cjs"',
    "shared.cjs": "module.exports = { tabWidth: 3, printWidth: 40, proseWrap: 'always' };",
  });
  symlinkSync(join(PLUGIN_ROOT, "test/node_modules"), join(root, "node_modules"), "junction");
  await expectClean(root, PRETTIER);
});
