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

function row([key, field]: [string, Field]) {
  const value = Array.isArray(field.default) ? `[${field.default.join(", ")}]` : field.default;
  const meaning = `${field.unused ? "**Unused.** " : ""}${field.description}`;
  return `| \`${key}\` | ${describeShape(field.shape)} | ${value === null ? "unset" : `\`${value}\``} | ${meaning} |\n`;
}

test("the key reference matches the key table", async () => {
  const tables = Object.entries(KEYS_BY_TOPIC).map(
    ([topic, fields]) =>
      `\n### ${topic}\n\n| Key | Allowed | Default | Meaning |\n|---|---|---|---|\n${leafKeys(fields).map(row).join("")}`,
  );
  await expect(`${prose}${MARKER}\n${tables.join("")}`).toMatchFileSnapshot(PAGE);
});

test("the page's example is read as it says", () => {
  expect(load(prose.split(/^```.*\n/m)[1])).toMatchObject({
    values: { "agents-per-wave": { default: 4, deep: 8 }, "drift-check": { enabled: true } },
    warnings: [],
  });
});
