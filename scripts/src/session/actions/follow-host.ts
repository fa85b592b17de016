import type { SessionEvent } from "../../engine/events.ts";
import { currentHost, hasSubagents } from "../../engine/host.ts";
import { hasEnded } from "../../engine/phase.ts";
import type { SessionState } from "../../engine/state.ts";
import { withJournal } from "../journal/journal.ts";
import type { Session } from "../journal/session-files.ts";
import { requireOpen } from "./require-open.ts";

/** A session may be taken up in another editor, and then hands out its tasks as that one can take them. */
export function hostChange(state: SessionState): SessionEvent[] {
  const host = currentHost();
  if (!host || host === state.host || hasEnded(state)) return [];
  return [{ type: "host-changed", host, solo: !hasSubagents(host) }];
}

/** From here on the coordinator does each task itself, until another editor takes the session up. */
export function workSolo(session: Session): Promise<void> {
  return withJournal(session, ({ state, record }) => {
    requireOpen(state);
    if (!state.solo) {
      record({ type: "host-changed", host: currentHost() ?? state.host, solo: true });
    }
  });
}
