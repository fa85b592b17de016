import { isDeepStrictEqual } from "node:util";
import { type JsonFile, openJson, saveJson } from "../../authoring/scaffold/json-file.ts";
import { obstacle, UP_TO_DATE } from "../../bootstrap/changes.ts";
import { asJson, detectStyle, indentIn } from "../../bootstrap/style.ts";
import { problemsError } from "../../errors/wavegate-error.ts";
import type { JsonObject } from "../../store/json-values.ts";
import { isObject } from "../../store/json-values.ts";
import { type FileResult, removeFile } from "./owned-files.ts";
import { hookCommand } from "./sources.ts";

const FILE = ".cursor/hooks.json";
/** Wherever Wavegate was when the entry was written. */
const OUR_COMMAND = /\/hooks\/run\.cjs["']? cursor$/;

/** A change to the user's file, worked out before anything is written. */
export interface HooksEdit {
  results: FileResult[];
  save(): void;
}

export function cursorHooks(): Record<string, JsonObject> {
  const command = hookCommand("cursor");
  return {
    // After an update, this one builds.
    sessionStart: { command, timeout: 300 },
    beforeSubmitPrompt: { command },
    preToolUse: {
      command,
      matcher: "^(Shell|Write|Edit|MultiEdit|StrReplace|EditNotebook|Delete|Task)$",
    },
    // Our own hook stops once the session gets no further. Cursor's limit of five would end a long one early.
    stop: { command, loop_limit: 100 },
  };
}

const isOurs = (entry: unknown): boolean =>
  isObject(entry) && OUR_COMMAND.test(String(entry.command));

function refuse(message: string): never {
  throw problemsError(
    "bad-json",
    FILE,
    [{ file: FILE, message }],
    "Fix it, then run the same command again. Nothing was written.",
  );
}

function hooksIn({ data: { version = 1, hooks = {} } }: JsonFile): Record<string, unknown[]> {
  if (version !== 1) {
    refuse(`Its version is ${JSON.stringify(version)}, and Wavegate writes version 1.`);
  }

  if (!isObject(hooks)) refuse('"hooks" must be an object.');
  const entries = Object.entries(hooks).map(([event, list]) =>
    Array.isArray(list) ? [event, list] : refuse(`"hooks.${event}" must be a list.`),
  );
  return Object.fromEntries(entries);
}

/** An entry that is there keeps its place and the user's settings. Only its command follows Wavegate when that moves. */
function merged(list: unknown[], wanted: JsonObject | undefined): unknown[] {
  const at = list.findIndex(isOurs);
  if (wanted && at < 0) return [...list, wanted];
  return list.flatMap((entry, place) => {
    if (!isOurs(entry)) return [entry];
    return wanted && place === at ? [{ ...(entry as JsonObject), command: wanted.command }] : [];
  });
}

/** Makes our entries in Cursor's hooks those of `wanted`, leaving every other as it is. */
export function editHooks(root: string, wanted: Record<string, JsonObject>): HooksEdit {
  const blocked = obstacle(root, FILE);
  if (blocked) refuse(blocked);
  const json = openJson(root, FILE);
  const before = hooksIn(json);
  const hooks = Object.fromEntries(
    Object.keys({ ...before, ...wanted }).flatMap((event) => {
      const list = merged(before[event] ?? [], wanted[event]);
      return list.length > 0 || before[event]?.length === 0 ? [[event, list]] : [];
    }),
  );
  if (isDeepStrictEqual(hooks, before)) {
    const results: FileResult[] = wanted.stop
      ? [{ path: FILE, action: "keep", reason: UP_TO_DATE }]
      : [];
    return { results, save: () => {} };
  }

  const data = { version: 1, ...json.data, hooks };
  if (isDeepStrictEqual(data, { version: 1, hooks: {} })) {
    return { results: [{ path: FILE, action: "remove" }], save: () => removeFile(root, FILE) };
  }

  const style = detectStyle(root);
  const text = asJson(data, { ...style, indent: indentIn(json.source.text) ?? style.indent });
  return {
    results: [{ path: FILE, action: json.existed ? "update" : "create" }],
    save: () => saveJson({ ...json, source: { ...json.source, text } }),
  };
}
