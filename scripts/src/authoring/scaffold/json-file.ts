import { chmodSync, realpathSync, statSync } from "node:fs";
import { join } from "node:path";
import { applyEdits, modify } from "jsonc-parser";
import { messageOf } from "../../errors/causes.ts";
import { type Problem, problemsError } from "../../errors/wavegate-error.ts";
import { readUserFile, writeAtomic } from "../../store/files.ts";
import { isObject } from "../../store/json-values.ts";
import type { KeyPath } from "../../store/schema-problems.ts";
import { type DecodedText, encodeText } from "../../text/decode.ts";
import { readJson } from "../plugin/files.ts";
import type { PluginProblem } from "../plugin/problem.ts";

const NEW_FILE: DecodedText = { text: "{}\n", encoding: "utf-8", bom: false, lineEnd: "\n" };

/** A user's JSON file. An edit keeps its other text, its encoding and its line ends. */
export interface JsonFile {
  root: string;
  file: string;
  existed: boolean;
  data: Record<string, unknown>;
  source: DecodedText;
}

function unusable(file: string, problems: Problem[]): Error {
  return problemsError(
    "bad-json",
    file,
    problems,
    "Fix it, then run the same command again. Nothing was written.",
  );
}

export function openJson(root: string, file: string): JsonFile {
  const source = readUserFile(join(root, file));
  if (!source?.text.trim()) {
    return { root, file, existed: source !== undefined, data: {}, source: NEW_FILE };
  }

  const problems: PluginProblem[] = [];
  const data = readJson(root, file, problems)?.data;
  if (isObject(data)) return { root, file, existed: true, data, source };
  throw unusable(
    file,
    problems.length > 0 ? problems : [{ file, message: "It must hold an object." }],
  );
}

/** The file with one more value, not yet saved. A last key of -1 appends to a list. */
export function withValue(json: JsonFile, keys: KeyPath, value: unknown): JsonFile {
  const { text } = json.source;
  const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? "  ";
  const formattingOptions = { insertSpaces: !indent.includes("\t"), tabSize: indent.length };

  try {
    return {
      ...json,
      source: {
        ...json.source,
        text: applyEdits(text, modify(text, keys, value, { formattingOptions })),
      },
    };
  } catch (cause) {
    throw unusable(json.file, [{ file: json.file, message: `${messageOf(cause)}.` }]);
  }
}

export function saveJson({ root, file, existed, source }: JsonFile): void {
  // A settings file is often a symbolic link into a dotfiles folder, and may be private. Keep the
  // link and the file mode.
  const path = existed ? realpathSync(join(root, file)) : join(root, file);
  const mode = existed ? statSync(path).mode : undefined;
  writeAtomic(path, encodeText(source));
  if (mode !== undefined) chmodSync(path, mode);
}
