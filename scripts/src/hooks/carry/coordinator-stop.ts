import { activeTasks, agentFor } from "../../engine/select.ts";
import type { TaskState } from "../../engine/state.ts";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { snapshotTree } from "../../git/snapshot.ts";
import { COORDINATOR } from "../../plan/types.ts";
import type { AgentClaim } from "../../session/actions/read-claim.ts";
import { loadState } from "../../session/journal/entries.ts";
import type { Session } from "../../session/journal/session-files.ts";
import { type Payload, textOf } from "../payload.ts";
import { claimIn, reportClaim } from "./last-message.ts";

const DONE: AgentClaim = { status: "done", note: "", paths: [], report: "" };

/**
 * The coordinator writes to the user, and often leaves the status word out. If it has changed files
 * and asks nothing, the checks can say whether it is done.
 */
async function impliedClaim(
  { root }: Session,
  { task, start }: TaskState,
  text: string,
): Promise<AgentClaim | undefined> {
  if (task.review || text.trimEnd().endsWith("?")) return undefined;
  const tree = await snapshotTree(root).catch(() => start?.tree);
  return tree === start?.tree ? undefined : DONE;
}

/**
 * Takes the coordinator's last message as the report on the tasks that it does itself. Returns
 * whether it was one.
 */
export async function reportOwnTasks(
  session: Session,
  { raw }: Payload,
  isUsersTurn: boolean,
): Promise<boolean> {
  const state = loadState(session);
  const text = textOf(raw.last_assistant_message);
  const own = activeTasks(state).filter(
    ({ task, launch }) => !launch && agentFor(state, task) === COORDINATOR,
  );

  let hasReported = false;
  for (const entry of own) {
    // In /quick no status word is asked for, and only the checks say how it went.
    const stated = state.pinned.quick ? DONE : claimIn(text, entry);
    const claim = stated ?? (isUsersTurn ? undefined : await impliedClaim(session, entry, text));
    if (!claim) continue;

    await reportClaim(session, entry, claim).catch((cause) => {
      if (!(cause instanceof WavegateError && cause.code === "invalid-review")) throw cause;
    });
    hasReported = true;
  }
  return hasReported;
}
