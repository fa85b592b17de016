import { tasksOfWave } from "../../engine/select.ts";
import type { SessionState } from "../../engine/state.ts";
import type { Session } from "../journal/session-files.ts";
import { saveSnapshot } from "./snapshots.ts";

/** Keeps the tree that agents start from. Parking reads it later, and git would in time prune one that no ref holds. */
export async function snapshotBeforeDispatch(
  { root, id }: Session,
  state: SessionState,
  tree: string,
): Promise<void> {
  const starts = tasksOfWave(state).flatMap(({ start }) => start?.tree ?? []);
  if (starts.includes(tree)) return;

  const isFirst = tasksOfWave(state).every(({ startedAt }) => !startedAt);
  await saveSnapshot(
    root,
    id,
    `wave-${state.wave + 1}-${isFirst ? "start" : `step-${state.entries}`}`,
    tree,
  );
}
