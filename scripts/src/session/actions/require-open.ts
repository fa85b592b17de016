import type { SessionState } from "../../engine/state.ts";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { sessionCommand } from "../steps/present.ts";

/** Refuses to change a session that has ended, or one whose commit is under way. */
export function requireOpen({ ended, closing, commit, pinned }: SessionState): void {
  if (ended) {
    throw new WavegateError("session-ended", `Session ${pinned.id} is ${ended.outcome}.`, {
      hint: "Start a new one with /wavegate:session.",
    });
  }
  if (closing?.parent || commit) {
    throw new WavegateError("session-closing", `Session ${pinned.id} is being committed.`, {
      hint: `Let it finish: ${sessionCommand(pinned, "next")}`,
    });
  }
}
