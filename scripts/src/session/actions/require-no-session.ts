import { WavegateError } from "../../errors/wavegate-error.ts";
import { loadState } from "../journal/entries.ts";
import { readViews, viewOfConversation } from "../journal/view.ts";
import { abandon } from "./abandon.ts";

/** Refuses to start beside this conversation's session. A `/quick` that was left waiting gives way. */
export async function requireNoSession(
  root: string,
  conversation: string | null,
  hint: string,
): Promise<void> {
  const open = viewOfConversation(readViews(root), conversation ?? "");
  if (!open) return;

  const session = { root, id: open.id };
  if (!loadState(session).pinned.quick) {
    throw new WavegateError("session-open", `Session ${open.id} is open here.`, { hint });
  }
  await abandon(session);
}
