import { join } from "node:path";
import { hiddenExit } from "./command/hidden-exit.ts";
import type { PlannedCheck } from "./gate-plan.ts";

const MARK = "hides its exit code";

/** A note on each blocking check whose command would pass although the check fails. */
export function hiddenExitNotes(root: string, checks: readonly PlannedCheck[]): string[] {
  return checks.flatMap(({ name, command, cwd, required }) => {
    const why = command !== null && required !== false && hiddenExit(command, join(root, cwd));
    return why ? [`The ${name} command ${MARK}, so its pass says little: ${why}.`] : [];
  });
}

export const isHiddenExitNote = (note: string): boolean => note.includes(MARK);
