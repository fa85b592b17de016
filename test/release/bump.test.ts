import { expect, test } from "vitest";
import { versioningTool } from "../../scripts/src/release/other-tools.ts";
import { planBump } from "../../scripts/src/release/plan-bump.ts";
import { makeRepo } from "../support/repo.ts";
import { scratchDir } from "../support/scratch.ts";

/** In these files, `@@` is the version that has to move, and nothing else may. */
async function expectBump(files: Record<string, string>, independent: string[] = []) {
  const at = (version: string) =>
    Object.fromEntries(
      Object.entries(files).map(([path, text]) => [path, text.replaceAll("@@", version)]),
    );
  const bump = await planBump(makeRepo(at("1.2.3")).root, "HEAD", "2.0.0");

  expect({ ...at("1.2.3"), ...Object.fromEntries(bump.files) }).toEqual(at("2.0.0"));
  expect([bump.from, bump.independent]).toEqual(["1.2.3", independent]);
}

test("npm workspaces and plugin manifests", () =>
  expectBump(
    {
      "package.json":
        '\uFEFF{\r\n\t"name": "shop",\r\n\t"config": {"version": "1.2.3"},\r\n\t"version" : "@@"\r\n}',
      "packages/a/package.json": '{"name":"a","version":"@@","dependencies":{"left":"1.2.3"}}',
      "packages/b/package.json":
        '{"name":"b","version":"9.0.0","dependencies":{"a":"^@@","shop":"*"}}',
      "test/fixtures/x/package.json": '{"name":"x","version":"1.2.3"}',
      "package-lock.json": `{"version": "@@", "packages": {"": {"version": "@@"}, "node_modules/left": {"version": "1.2.3"},
        "packages/a": {"version": "@@"}, "packages/b": {"version": "9.0.0", "dependencies": {"a": "^@@"}}}}`,
      ".claude-plugin/plugin.json": '{ "name": "shop", "version": "@@" }\n',
      ".claude-plugin/marketplace.json":
        '{"plugins": [{"name": "x", "version": "1.2.3"}, {"name": "shop", "version": "@@"}]}',
    },
    ["packages/b/package.json"],
  ));

test("a Cargo workspace", () =>
  expectBump({
    "Cargo.toml": `[workspace.package]\nrust-version = "1.2.3"\nversion    = "@@" # now\n\n[workspace.dependencies]\ncore = { path = "core", version = "=@@" }\nserde = { version = "1.2.3" }\n`,
    "core/Cargo.toml": '[package]\nname = "core"\nversion.workspace = true\n',
    "cli/Cargo.toml": `[package]\nname = "cli"\nversion = "@@"\n\n[dependencies.core]\npath = "../core"\nversion = "@@"\n\n[dependencies.log]\nversion = "1.2.3"\n`,
    "Cargo.lock": `version = 4\n\n[[package]]\nname = "cli"\nversion = "@@"\n\n[[package]]\nname = "core"\nversion = "@@"\n\n[[package]]\nname = "core"\nversion = "1.2.3"\nsource = "registry+x"\n`,
  }));

test("Python", async () => {
  await expectBump({
    "pyproject.toml": `[tool.x]\r\nversion = "1.2.3"\r\n[project]\r\nname = "My_App"\r\nclassifiers = [\r\n  "a",\r\n]\r\nversion = '@@'\r\n`,
    "uv.lock":
      '[[package]]\nname = "my-app"\nversion = "@@"\nsource = { editable = "." }\n\n[[package]]\nname = "b"\nversion = "1.2.3"\n',
    "src/app/__init__.py": '__version__ = "@@"\n',
  });
  await expectBump({
    "pyproject.toml": '[project]\nname = "app"\ndynamic = ["version"]\n',
    "app/__about__.py": '__version__: str = "@@"\n',
  });
});

test.each([
  [{ ".changeset/config.json": "{}" }, "changesets"],
  [{ ".github/workflows/r.yml": "uses: googleapis/release-please-action@v4" }, "release-please"],
  [{ ".releaserc.json": "{}" }, "semantic-release"],
  [{ "package.json": '{"scripts": {"release": "wavegate release"}}' }, undefined],
])("%j is left to %s", (files, tool) => {
  expect(versioningTool(scratchDir(files))).toBe(tool);
});
