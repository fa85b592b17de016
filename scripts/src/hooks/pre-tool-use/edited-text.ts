import { readIfPresent } from "../../store/files.ts";
import { isObject } from "../../store/json-values.ts";
import { type Payload, textOf } from "../payload.ts";

/** The text that a file tool leaves in a file; undefined where that cannot be worked out. */
export function textAfterTool({ tool, input }: Payload, file: string): string | undefined {
  if (tool === "Write") return textOf(input.content);
  if (tool !== "Edit" && tool !== "MultiEdit") return undefined;

  let text = readIfPresent(file) ?? "";
  for (const edit of Array.isArray(input.edits) ? input.edits.filter(isObject) : [input]) {
    // The host matches across either kind of line end, and keeps the file's own.
    const inFile = (value: unknown): string =>
      text.includes("\r\n") ? textOf(value).replace(/\r?\n/g, "\r\n") : textOf(value);
    const [before, after] = [inFile(edit.old_string), inFile(edit.new_string)];
    if (!text.includes(before)) return undefined;
    text =
      edit.replace_all === true
        ? text.replaceAll(before, () => after)
        : text.replace(before, () => after);
  }
  return text;
}
