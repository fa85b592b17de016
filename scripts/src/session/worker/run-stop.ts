import type { Stop } from "../../engine/decision.ts";
import { choreFailed, type SessionEvent } from "../../engine/events.ts";
import type { SessionState } from "../../engine/state.ts";
import { stopKey } from "../../engine/stops.ts";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { runLoopPoint } from "../extensions/in-loop.ts";
import type { Session } from "../journal/session-files.ts";
import { checkAtClose, refusePendingDocs } from "../opt-in/close-checks.ts";

async function runStopActions(
  session: Session,
  state: SessionState,
  stop: Stop,
): Promise<string[]> {
  const { at } = stop;
  if (at === "docs-pending") return refusePendingDocs(state);
  if (at === "close-checks") return checkAtClose(session.root, state);
  if (at === "mirror") {
    const { mirrorSession } = await import("../opt-in/vault-mirror.ts");
    return mirrorSession(session.root, state.pinned.config);
  }

  return runLoopPoint(session, state, at, stop);
}

/**
 * Does what is due at a stop. After a refusal the checks run again, since fixing its cause changes
 * files.
 */
export async function runStop(
  session: Session,
  state: SessionState,
  stop: Stop,
): Promise<SessionEvent[]> {
  try {
    const notes = await runStopActions(session, state, stop);
    return [{ type: "stop-passed", slot: stopKey(state, stop.at), visit: stop.visit, notes }];
  } catch (cause) {
    if (!(cause instanceof WavegateError) || state.phase.kind === "delivering") throw cause;
    return [{ type: "checks-reset" }, choreFailed(cause)];
  }
}
