import type { ConfigLine } from "./config-lines.ts";
import { type ConfigEntry, readConfigEntries } from "./entries.ts";
import { fieldNamed } from "./field.ts";
import { KEYS } from "./keys.ts";
import type { Outline } from "./section.ts";
import { withoutComment } from "./value-text.ts";

/**
 * Finds the blocks, such as `vault-sync:`, that stand outside the Session Config section. There a
 * block counts only if it is unindented and has nested entries. Its name with text after the colon
 * is prose.
 */
function blocksIn(lines: ConfigLine[], all: ConfigLine[]): ConfigEntry[] {
  return readConfigEntries(lines, KEYS).filter(
    ({ key, value, line, body }) =>
      fieldNamed(KEYS, key)?.shape.kind === "block" &&
      withoutComment(value) === "" &&
      /^[a-z]/i.test(all[line - 1]?.raw ?? "") &&
      readConfigEntries(body, {}).length > 0,
  );
}

/**
 * All entries of a file, with those of the section last so that they win. A fenced block before the
 * section is taken for an example.
 */
export function configEntries({ lines, section }: Outline): ConfigEntry[] {
  const { start, end } = section ?? { start: lines.length, end: lines.length };
  const before = lines.slice(0, start).filter((line) => !line.fenced);
  return [
    ...blocksIn(before, lines),
    ...blocksIn(lines.slice(end), lines),
    ...readConfigEntries(lines.slice(start + 1, end), KEYS),
  ];
}
