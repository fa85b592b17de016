import { allTasks } from "../../engine/select.ts";
import type { SessionState } from "../../engine/state.ts";

/**
 * Names every file that parking took out of the tree. A change of the user's in a task's paths
 * cannot be told from the agent's, so the list is never cut short.
 */
export function notesOnParkedFiles(state: SessionState): string[] {
  return allTasks(state).flatMap(({ task, lastParked }) =>
    lastParked
      ? [
          `Parking ${task.id} took the changes to these files out of your tree, yours too if you made any meanwhile: ${lastParked.files.join(", ")}. They are on ${lastParked.ref}.`,
        ]
      : [],
  );
}
