import type { SessionEvent } from "../../engine/events.ts";
import { deliveryOf } from "../../engine/phase.ts";
import type { SessionState } from "../../engine/state.ts";
import type { Session } from "../journal/session-files.ts";
import { rescueUserChanges } from "../snapshots/rescue.ts";
import { clearSnapshots } from "../snapshots/snapshots.ts";

/** Ends a close. The session's snapshots are removed, unless its work was left uncommitted. */
export async function finishSession(
  { root, id }: Session,
  state: SessionState,
): Promise<SessionEvent[]> {
  const rescued = await rescueUserChanges(root, state, deliveryOf(state)?.commit.files ?? []);
  if (!state.workWithheld || !state.pinned.config.persistence) await clearSnapshots(root, [id]);
  return [{ type: "ended", outcome: "closed", rescued }];
}
