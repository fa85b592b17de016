import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { leafKeys } from "../../scripts/src/config/explain.ts";
import { KEYS } from "../../scripts/src/config/keys.ts";
import { STANDARD_KINDS } from "../../scripts/src/gate/gate-plan.ts";
import { PLUGIN_ROOT } from "../support/cli.ts";
import { sourceFiles } from "../support/import-graph.ts";

const folder = join(PLUGIN_ROOT, "scripts", "src");
const sources = sourceFiles(folder)
  .filter((file) => !file.startsWith("config/"))
  .map((file) => readFileSync(join(folder, file), "utf8").replace(/^\s*(\/\/|\/?\*).*/gm, ""));

/** The gate builds these names from the kinds of check, so no file spells them out. */
const COMMAND_KEYS = STANDARD_KINDS.map((kind) => `${kind}-command`);

/** Matches `config.name`, `config["name"]`, and `name` destructured from `config`. */
function readOfKey(name: string): RegExp {
  const config = String.raw`\b(?:config|values)\b`;
  const ways = [
    String.raw`${config}\??\.${name}\b(?![-(])`,
    String.raw`${config}\["${name}"\]`,
    String.raw`[{,]\s*"?${name}\b"?(?!-)[^{}]*\}\s*=\s*[\w.]*${config}`,
    String.raw`\["${name}"\]\)(?:\.${name}|\["${name}"\])`,
  ];
  return new RegExp(ways.join("|"));
}

/**
 * A block may be handed to another file, which then names only the field. A field's name of one
 * word is too common for that, so it counts only in a file that also reads its block.
 */
function isRead(key: string): boolean {
  if (COMMAND_KEYS.includes(key)) return true;

  const [block, ...fields] = key.split(".");
  const readers = sources.filter((text) => readOfKey(block).test(text));
  if (readers.length === 0 || fields.length === 0) return readers.length > 0;

  const field = fields.at(-1);
  if (field.includes("-") || fields.length > 1)
    return sources.some((text) => text.includes(`"${field}"`));
  return readers.some((text) => new RegExp(String.raw`[.{,]\s*${field}\b`).test(text));
}

test("a key is marked unused exactly where no code reads it", () => {
  const wrong = leafKeys(KEYS).filter(([key, { unused = false }]) => unused === isRead(key));
  expect(wrong.map(([key]) => key)).toEqual([]);
});

test.each([
  "deploy-command",
  "stale-note",
  "timeout",
  "name",
  "branch",
  "express-path.timeout",
  "deploy.enabled",
])("the made-up key %s is not taken for one in use", (key) => {
  expect(isRead(key)).toBe(false);
});
