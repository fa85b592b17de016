import { rmSync } from "node:fs";
import { listIfPresent } from "../../store/files.ts";
import { statePath } from "../../store/layout.ts";
import { type Session, sessionPath } from "./session-files.ts";
import { readViews } from "./view.ts";

// What stays in the state folder. The outbox holds tracker writes that are still to be sent, and
// the other folders are shared with other sessions.
const KEPT = [".gitignore", "outbox", "sessions", "runs", "locks"];

/** Removes all trace of an ended session, for `persistence: false`. */
export function forgetSession(session: Session): void {
  const remove = (path: string): void =>
    rmSync(path, { recursive: true, force: true, maxRetries: 3 });

  remove(sessionPath(session));
  if (readViews(session.root).length > 0) return;
  for (const name of listIfPresent(statePath(session.root))) {
    if (!KEPT.includes(name)) remove(statePath(session.root, name));
  }
}
