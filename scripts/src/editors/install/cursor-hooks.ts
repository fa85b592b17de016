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
/** Matches Wavegate's hook command, wherever Wavegate was installed when the entry was written. */
const OUR_COMMAND = /\/hooks\/run\.cjs["']? cursor$/;

/** A change to the user's file, worked out before anything is written. */
export interface HooksEdit {
  results: FileResult[];
  save(): void;
}

export function cursorHooks(): Record<string, JsonObject> {
  const command = hookCommand("cursor");
  return {
    // The first hook after an update builds the plugin, which needs the longer timeout.
    sessionStart: { command, timeout: 300 },
    beforeSubmitPrompt: { command },
    preToolUse: {
      command,
      matcher: "^(Shell|Write|Edit|MultiEdit|StrReplace|EditNotebook|Delete|Task)$",
    },
    // The stop hook gives up by itself once the session makes no progress. Cursor's default limit
    // of five follow-ups would end a long session early.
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

/**
 * One event's hooks, with at most one entry of Wavegate's. An existing entry keeps its position and
 * the user's settings, and only its command is updated.
 */
function merged(list: unknown[], wanted: JsonObject | undefined): unknown[] {
  const others = list.filter((entry) => !isOurs(entry));
  if (!wanted) return others;

  const at = list.findIndex(isOurs);
  if (at < 0) return [...list, wanted];
  return others.toSpliced(at, 0, { ...(list[at] as JsonObject), command: wanted.command });
}

/**
 * Plans the edit that sets Wavegate's entries in Cursor's hooks to `wanted` and leaves all others
 * as they are.
 */
export function editHooks(root: string, wanted: Record<string, JsonObject>): HooksEdit {
  const blocked = obstacle(root, FILE);
  if (blocked) refuse(blocked);

  const json = openJson(root, FILE);
  const before = hooksIn(json);
  const hooks = Object.fromEntries(
    Object.keys({ ...before, ...wanted })
      .map((event) => [event, merged(before[event] ?? [], wanted[event])] as const)
      // A list that this edit empties is dropped. One that the user left empty stays.
      .filter(([event, list]) => list.length > 0 || before[event]?.length === 0),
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
