import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { leafKeys } from "../../scripts/src/config/explain.ts";
import type { Field } from "../../scripts/src/config/field.ts";
import { KEYS_BY_TOPIC } from "../../scripts/src/config/keys.ts";
import { describeShape } from "../../scripts/src/config/read-scalars.ts";
import { PLUGIN_ROOT } from "../support/cli.ts";
import { load } from "./support.ts";

const PAGE = join(PLUGIN_ROOT, "docs", "configuration.md");
const MARKER =
  "<!-- The rest is generated from scripts/src/config/keys.ts: npx vitest run test/config/docs --update -->";
const [prose] = readFileSync(PAGE, "utf8").split(MARKER);

/** The default shows what kind of value the other keys take. */
const NAMES_ITS_VALUES = ["choice", "map", "endpoints"];

function row([key, { shape, description, default: given }]: [string, Field]) {
  const value = Array.isArray(given) ? `[${given.join(", ")}]` : given;
  const hasToSay =
    NAMES_ITS_VALUES.includes(shape.kind) || (value === null && shape.kind !== "text");
  const allowed = hasToSay ? ` Takes ${describeShape(shape)}.` : "";
  return `| \`${key}\` | ${value === null ? "unset" : `\`${value}\``} | ${description}${allowed} |\n`;
}

test("the key reference matches the key table", async () => {
  const topics = Object.entries(KEYS_BY_TOPIC).map(([topic, fields]) => ({
    topic,
    keys: leafKeys(fields),
  }));
  const tables = topics.map(({ topic, keys }) => {
    const rows = keys.filter(([, { unused }]) => !unused).map(row);
    return `\n### ${topic}\n\n| Key | Default | Meaning |\n|---|---|---|\n${rows.join("")}`;
  });
  const unused = topics
    .flatMap(({ keys }) => keys)
    .flatMap(([key, field]) => (field.unused ? `\`${key}\`` : []));
  const last = `\n### Unused keys\n\nThese are accepted with a warning, and do nothing: ${unused.join(", ")}.\n`;

  await expect(`${prose}${MARKER}\n${tables.join("")}${last}`).toMatchFileSnapshot(PAGE);
});

test("the page's example is read as it says", () => {
  expect(load(prose.split(/^```.*\n/m)[1])).toMatchObject({
    values: { "agents-per-wave": { default: 4, deep: 8 }, "drift-check": { enabled: true } },
    warnings: [],
  });
});
