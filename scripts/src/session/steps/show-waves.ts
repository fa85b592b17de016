import { agentFor, agentsPerWave, roleOfWave, tasksOfWave } from "../../engine/select.ts";
import type { SessionState } from "../../engine/state.ts";
import { previewBatches } from "../../plan/schedule.ts";
import { gitWorkOf } from "../../plan/types.ts";
import type { ShownWave } from "./step.ts";

/** The plan as the user approves it, with every acceptance command word for word. */
export function showWaves(state: SessionState): ShownWave[] {
  return state.waves.map((_, wave) => {
    const tasks = tasksOfWave(state, wave).map(({ task }) => task);
    const batches = previewBatches(tasks, agentsPerWave(state));
    return {
      wave: wave + 1,
      role: roleOfWave(state, wave),
      tasks: tasks.map((task) => {
        const { id, title, paths, needs, accept, declares } = task;
        return {
          id,
          title,
          agent: agentFor(state, task),
          paths,
          needs,
          accept,
          ...(declares && { declares }),
          ...(task.git && { git: gitWorkOf(task) }),
        };
      }),
      ...(batches.length > 1 && { batches }),
    };
  });
}
