import type { SessionState } from "../../engine/state.ts";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { sessionCommand } from "../steps/present.ts";

/** Refuses to change a session that has ended, or one whose commit is under way. */
export function requireOpen({ phase, pinned }: SessionState): void {
  if (phase.kind === "ended") {
    throw new WavegateError("session-ended", `Session ${pinned.id} is ${phase.ending.outcome}.`, {
      hint: "Start a new one with /wavegate:session.",
    });
  }
  if (phase.kind === "committing" || phase.kind === "delivering") {
    throw new WavegateError("session-closing", `Session ${pinned.id} is being committed.`, {
      hint: `Let it finish: ${sessionCommand(pinned, "next")}`,
    });
  }
}
