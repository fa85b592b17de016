import { existsSync, rmSync } from "node:fs";
import { keepNewest } from "../../gate/keep-newest.ts";
import { listIfPresent } from "../../store/files.ts";
import { statePath } from "../../store/layout.ts";
import { readEnded } from "../journal/ended.ts";
import { sessionPath, viewFile } from "../journal/session-files.ts";
import { clearSnapshots } from "../snapshots/snapshots.ts";

const SESSIONS_KEPT = 20;
const CONVERSATIONS_KEPT = 200;

/**
 * Removes the journals, logs and snapshots of old sessions. Their history lines and their work on
 * refs stay.
 */
export async function pruneState(root: string): Promise<void> {
  const recent = new Set(readEnded(root).map(({ id }) => id));

  // Ids sort by time. A session that is being opened has no view yet, but is among the newest.
  const old = listIfPresent(statePath(root, "sessions"))
    .sort()
    .slice(0, -SESSIONS_KEPT)
    .filter((id) => !recent.has(id) && !existsSync(viewFile({ root, id })));

  await clearSnapshots(root, old);
  for (const id of old) {
    rmSync(sessionPath({ root, id }), { recursive: true, force: true, maxRetries: 3 });
  }

  keepNewest(statePath(root, "conversations"), CONVERSATIONS_KEPT);
}
