import { resolve } from "node:path";
import { textOf } from "../../hooks/payload.ts";
import { quotePosix } from "../../process/quote.ts";
import type { JsonObject } from "../../store/json-values.ts";
import { isObject, parseObject } from "../../store/json-values.ts";
import { findRepoRoot } from "../../store/layout.ts";

/**
 * Starts each follow-up message of the stop hook. Cursor submits those as if the user had typed
 * them, and this prefix tells them apart.
 */
export const FOLLOW_UP = "[wavegate] ";

const PATH_FIELDS = ["file_path", "path", "target_file", "target_notebook", "notebook_path"];

/** On Windows a root is written `/c:/project`. */
const folderOf = (root: unknown): string => textOf(root).replace(/^\/(?=[a-z]:)/i, "");

/** Of a workspace's roots, the one that the hooks were installed in. */
export function projectFolder(raw: JsonObject): string {
  const roots = Array.isArray(raw.workspace_roots) ? raw.workspace_roots.map(folderOf) : [];
  const here = findRepoRoot(process.cwd());
  return (here && roots.find((root) => findRepoRoot(root) === here)) || roots[0] || process.cwd();
}

function toolCall(raw: JsonObject, project: string): JsonObject | undefined {
  const input =
    (isObject(raw.tool_input) ? raw.tool_input : parseObject(textOf(raw.tool_input))) ?? {};
  const cwd = resolve(
    project,
    textOf(input.working_directory) || textOf(input.cwd) || textOf(raw.cwd),
  );

  const call = (tool_name: string, tool_input: JsonObject): JsonObject => ({
    hook_event_name: "PreToolUse",
    cwd,
    tool_name,
    tool_input,
  });

  if (raw.tool_name === "Shell") {
    return call(process.platform === "win32" ? "PowerShell" : "Bash", { command: input.command });
  }

  const path = PATH_FIELDS.map((field) => textOf(input[field])).find(Boolean);
  if (!path) return undefined;
  // A deletion is judged as `rm`, because the shell rules know that removing a symlink does not
  // write to its target.
  if (raw.tool_name === "Delete") return call("Bash", { command: `rm -- ${quotePosix(path)}` });

  return /Write|Edit|StrReplace/.test(textOf(raw.tool_name))
    ? call("Write", { file_path: path })
    : undefined;
}

function promptFields(prompt: string): JsonObject | undefined {
  if (prompt.trimStart().startsWith(FOLLOW_UP)) return undefined;
  // Cursor may send the text of a command's file in place of `/name`. That text starts with the
  // heading `# /name`.
  return { hook_event_name: "UserPromptSubmit", prompt: prompt.replace(/^\s*# (?=\/)/, "") };
}

function eventFields(raw: JsonObject, project: string): JsonObject | undefined {
  switch (raw.hook_event_name) {
    case "sessionStart":
      return { hook_event_name: "SessionStart", source: "startup" };
    case "beforeSubmitPrompt":
      return promptFields(textOf(raw.prompt));
    case "preToolUse":
      return toolCall(raw, project);
    case "stop":
      // A turn that the user stopped, or that failed, is left stopped.
      if (raw.status !== "completed") return undefined;
      return { hook_event_name: "Stop", stop_hook_active: Number(raw.loop_count) > 0 };
    default:
      return undefined;
  }
}

/** Cursor's payload in Claude Code's form. Undefined for an event that Wavegate does not handle. */
export function translate(raw: JsonObject, project: string): JsonObject | undefined {
  const fields = eventFields(raw, project);
  return (
    fields && {
      session_id: textOf(raw.conversation_id) || textOf(raw.session_id),
      cwd: project,
      ...fields,
    }
  );
}
