import { ACTIVATE_VENV } from "../../gate/command/check-path.ts";
import { ALLOW, APPROVE, type Ruling, type ToolCall } from "./call.ts";

/** What models add in order to see less output. It runs nothing else, and writes no file. */
const SHORTENED = /(\s+2>&1)?(\s*\|\s*(tail|head)\s+(-n\s*|-)\d+)?\s*$/;

/**
 * Approves a command that the user approved with the plan, run by its own task from the project's
 * root. The guard's rulings still come first.
 */
export function judgeAcceptance({ tasks, workRoot, payload }: ToolCall, command: string): Ruling {
  const approved = tasks.flatMap(({ commands = [] }) => commands);
  if (approved.length === 0) return ALLOW;

  const typed = command.trim();
  const folders = [workRoot, `"${workRoot}"`, `'${workRoot}'`];
  const cd = folders.map((folder) => `cd ${folder} && `).find((start) => typed.startsWith(start));
  if (!cd && payload.cwd !== workRoot) return ALLOW;

  const inRoot = typed.slice(cd?.length ?? 0);
  const bare = inRoot.startsWith(ACTIVATE_VENV) ? inRoot.slice(ACTIVATE_VENV.length) : inRoot;
  const spellings = [inRoot, bare].flatMap((text) => [text, text.replace(SHORTENED, "")]);
  return approved.some((known) => spellings.includes(known.trim())) ? APPROVE : ALLOW;
}
