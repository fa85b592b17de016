import type { SessionEvent } from "../../engine/events.ts";
import { currentHost, hasSubagents } from "../../engine/host.ts";
import { hasEnded } from "../../engine/phase.ts";
import type { SessionState } from "../../engine/state.ts";
import { withJournal } from "../journal/journal.ts";
import type { Session } from "../journal/session-files.ts";
import { requireOpen } from "./require-open.ts";

/**
 * Notes a change of host. A session may be resumed in another editor, which may have no subagents.
 */
export function hostChange(state: SessionState): SessionEvent[] {
  const host = currentHost();
  if (!host || host === state.host || hasEnded(state)) return [];
  return [{ type: "host-changed", host, solo: !hasSubagents(host) }];
}

/** From here on the coordinator does each task itself, until another editor resumes the session. */
export function workSolo(session: Session): Promise<void> {
  return withJournal(session, ({ state, record }) => {
    requireOpen(state);
    if (!state.solo) {
      record({ type: "host-changed", host: currentHost() ?? state.host, solo: true });
    }
  });
}
