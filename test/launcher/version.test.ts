import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { PLUGIN_ROOT } from "../support/cli.ts";

const versionIn = (file) => JSON.parse(readFileSync(join(PLUGIN_ROOT, file), "utf8")).version;

test("the plugin, which the host updates by its version, has the package's", () => {
  expect(versionIn("package.json")).toMatch(/^\d+\.\d+\.\d+/);
  expect(versionIn(".claude-plugin/plugin.json")).toBe(versionIn("package.json"));
});
