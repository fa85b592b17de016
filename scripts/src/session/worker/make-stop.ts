import type { Stop } from "../../engine/decision.ts";
import type { SessionEvent } from "../../engine/events.ts";
import { deliveryOf } from "../../engine/phase.ts";
import type { SessionState } from "../../engine/state.ts";
import { slotOf } from "../../engine/stops.ts";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { runLoopPoint } from "../extensions/in-loop.ts";
import type { Session } from "../journal/session-files.ts";
import { checkAtClose, refusePendingDocs } from "../opt-in/close-checks.ts";

async function notesAt(session: Session, state: SessionState, stop: Stop): Promise<string[]> {
  const { at } = stop;
  if (at === "docs-pending") return refusePendingDocs(state);
  if (at === "close-checks") return checkAtClose(session.root, state);
  if (at === "mirror") {
    return (await import("../opt-in/vault-mirror.ts")).mirrorSession(
      session.root,
      state.pinned.config,
    );
  }

  return runLoopPoint(session, state, at, stop);
}

/** Does what is due at a stop. After a refusal the checks run afresh, since fixing its cause changes files. */
export async function makeStop(
  session: Session,
  state: SessionState,
  stop: Stop,
): Promise<SessionEvent[]> {
  try {
    const notes = await notesAt(session, state, stop);
    return [{ type: "stop-passed", slot: slotOf(state, stop.at), visit: stop.visit, notes }];
  } catch (cause) {
    if (!(cause instanceof WavegateError) || deliveryOf(state)) throw cause;
    const { code, message, hint, exitCode } = cause;
    return [
      { type: "checks-reset" },
      { type: "chore-failed", error: { code, message, hint, exitCode } },
    ];
  }
}
