import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { bootstrap } from "../../scripts/src/bootstrap/bootstrap.ts";
import { PLUGIN_ROOT } from "../support/cli.ts";
import { scratchDir } from "../support/scratch.ts";

vi.stubEnv("WAVEGATE_PLUGIN_ROOT", PLUGIN_ROOT);

const YARN = {
  "package.json": "{}",
  "yarn.lock": "__metadata:\n  version: 8\n",
  ".github/keep": "",
};
const read = (root: string, path: string) => readFileSync(join(root, path), "utf8");

test("the files that Yarn writes are neither linted nor committed", async () => {
  const root = scratchDir(YARN);
  await bootstrap(root, { tier: "standard" });
  expect(JSON.parse(read(root, "biome.json")).files.includes).toContain("!.pnp.*");
  expect(read(root, ".gitignore")).toContain(".pnp.*\n");
});

test.each([
  [{}, true],
  [{ "package.json": '{"packageManager": "yarn@3.8.0"}' }, false],
  [{ "yarn.lock": "# yarn lockfile v1\n" }, false],
])("CI chooses a Yarn only for a modern project that names none: %j", async (files, chooses) => {
  const root = scratchDir({ ...YARN, ...files });
  await bootstrap(root, { tier: "deep" });
  expect(read(root, ".github/workflows/wavegate.yml").includes("yarn@4")).toBe(chooses);
});

test("a tool that Plug'n'Play provides is not called missing", async () => {
  const root = scratchDir({
    ...YARN,
    "package.json": '{"scripts": {"test": "in-a-zip"}}',
    ".pnp.cjs": "",
  });
  expect((await bootstrap(root)).next.join()).not.toContain("in-a-zip");
});

test("Python's first tests are a package, so that later ones can import the project", async () => {
  const root = scratchDir({ "pyproject.toml": "[project]\n", "app.py": "" });
  await bootstrap(root, { tier: "standard" });
  expect(existsSync(join(root, "tests/__init__.py"))).toBe(true);
});

test("Dart is not asked for a linter beside its analyzer", async () => {
  const { next } = await bootstrap(scratchDir({ "pubspec.yaml": "name: a\n" }));
  expect(next.join()).not.toContain("No lint command");
});

test("CI installs a pytest that is run as a module", async () => {
  const config = "## Session Config\n\ntest-command: python -m pytest\n";
  const root = scratchDir({ "setup.cfg": "", "CLAUDE.md": config, ".github/keep": "" });
  await bootstrap(root, { tier: "deep" });
  expect(read(root, ".github/workflows/wavegate.yml")).toMatch(/pip install .*pytest/);
});

test("a Go project with golangci-lint is told to install it in CI", async () => {
  const root = scratchDir({ "go.mod": "module a\n", ".golangci.yml": "", ".github/keep": "" });
  expect((await bootstrap(root, { tier: "deep" })).next).toContainEqual(
    expect.stringMatching(/CI job.*golangci-lint/),
  );
});
