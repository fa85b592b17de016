import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { expect, test } from "vitest";
import { PLUGIN_ROOT } from "./support/cli.ts";

const LAYERS = [
  ["errors", "text", "config", "git", "process", "store"],
  ["plan", "gate", "scope", "guard", "review", "tracker"],
  ["session", "autopilot", "audit", "learning", "setup"],
  ["cli", "hooks", "mcp", "dashboard"],
];
const source = `${PLUGIN_ROOT}/scripts/src`;
const files = readdirSync(source, { recursive: true, encoding: "utf8" })
  .map((file) => file.replaceAll("\\", "/"))
  .filter((file) => /\/.*\.tsx?$/.test(file));
const layerOf = (file: string) => LAYERS.findIndex((folders) => folders.includes(file.split("/")[0]));

test("every source folder belongs to a layer", () => {
  expect(files.filter((file) => layerOf(file) < 0)).toEqual([]);
});

test("imports point down only", () => {
  const upward = files.flatMap((file) =>
    [...readFileSync(`${source}/${file}`, "utf8").matchAll(/(?:from |import\()"(\.[^"]+)"/g)]
      .map(([, target]) => posix.join(posix.dirname(file), target))
      .filter((target) => layerOf(target) > layerOf(file))
      .map((target) => `${file} -> ${target}`),
  );
  expect(upward).toEqual([]);
});
