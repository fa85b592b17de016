import { type ConfigEntry, readConfigEntries } from "./entries.ts";
import { fieldNamed } from "./field.ts";
import { KEYS } from "./keys.ts";
import type { Line } from "./markdown-lines.ts";
import type { Outline } from "./section.ts";
import { withoutComment } from "./value-text.ts";

/** A nested block counts anywhere in the file, unindented. Elsewhere, a block's name with text after it is prose. */
function blocksIn(lines: Line[], all: Line[]): ConfigEntry[] {
  return readConfigEntries(lines, KEYS).filter(
    ({ key, value, line, body }) =>
      fieldNamed(KEYS, key)?.shape.kind === "block" &&
      withoutComment(value) === "" &&
      /^[a-z]/i.test(all[line - 1]?.raw ?? "") &&
      readConfigEntries(body, {}).length > 0,
  );
}

/** The entries that count, with the section's own last so that they win. A fence before the section is an example. */
export function configEntries({ lines, section }: Outline): ConfigEntry[] {
  const { start, end } = section ?? { start: lines.length, end: lines.length };
  const before = lines.slice(0, start).filter((line) => !line.fenced);
  return [
    ...blocksIn(before, lines),
    ...blocksIn(lines.slice(end), lines),
    ...readConfigEntries(lines.slice(start + 1, end), KEYS),
  ];
}
