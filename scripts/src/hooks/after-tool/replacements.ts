import type { JsonObject } from "../../store/json-values.ts";
import { isObject } from "../../store/json-values.ts";
import { type Payload, textOf } from "../payload.ts";
import { absolutePath, patchText, writtenFiles } from "../pre-tool-use/tool-input.ts";

/**
 * Text that an edit put into a file. `before` is what it took the place of, where that is known.
 */
export interface Replacement {
  file: string;
  before: string | undefined;
  after: string;
}

/** In Codex's patch format, each file's removed and added lines. */
function patchReplacements(patch: string, cwd: string): Replacement[] {
  const sections = patch.split(/^[ \t]*\*\*\* (?:Add|Update|Delete) File: /m).slice(1);
  return sections.map((section) => {
    const [name = "", ...lines] = section.split(/\r?\n/);
    const marked = (mark: string): string =>
      lines
        .filter((line) => line.startsWith(mark))
        .map((line) => line.slice(1))
        .join("\n");
    const path = /^\*\*\* Move to: (.+)$/m.exec(section)?.[1] ?? name;
    return { file: absolutePath(path.trim(), cwd), before: marked("-"), after: marked("+") };
  });
}

/** What a call of one of the file tools replaced; nothing for any other tool. */
export function replacementsOf(call: Payload): Replacement[] {
  const { tool, input, cwd, raw } = call;
  if (tool === "apply_patch") return patchReplacements(patchText(input), cwd);

  const [file] = writtenFiles(call);
  if (file === undefined) return [];
  if (tool === "NotebookEdit") {
    return [{ file, before: undefined, after: textOf(input.new_source) }];
  }
  if (tool === "Write") {
    const original = isObject(raw.tool_response) ? raw.tool_response.originalFile : undefined;
    return [
      {
        file,
        before: typeof original === "string" ? original : undefined,
        after: textOf(input.content),
      },
    ];
  }

  const edits: JsonObject[] = Array.isArray(input.edits) ? input.edits.filter(isObject) : [input];
  return edits.map((edit) => ({
    file,
    before: textOf(edit.old_string),
    after: textOf(edit.new_string),
  }));
}
