import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { leafKeys } from "../../scripts/src/config/explain.ts";
import { KEYS } from "../../scripts/src/config/keys.ts";
import { PLUGIN_ROOT } from "../support/cli.ts";

const folder = join(PLUGIN_ROOT, "scripts", "src");
const source = readdirSync(folder, { recursive: true, encoding: "utf8" })
  .filter((file) => /\.tsx?$/.test(file) && !file.startsWith("config"))
  .map((file) => readFileSync(join(folder, file), "utf8"))
  .join("\n");

/** The gate builds the names of its commands' keys from their kinds. */
const isNamed = (name: string) =>
  source.includes(`"${name}"`) ||
  new RegExp(`(\\.|[{,] )${name}\\b`).test(source) ||
  (name.endsWith("-command") && source.includes("}-command`"));

test("a key is marked unused exactly where no code names it", () => {
  const wrong = leafKeys(KEYS).filter(
    ([key, { unused = false }]) => unused === key.split(".").every(isNamed),
  );
  expect(wrong.map(([key]) => key)).toEqual([]);
});
