import { loadConfig } from "../../config/load-config.ts";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { requireWorkableRepo } from "../../git/preconditions.ts";
import { abandon } from "../actions/abandon.ts";
import { pinProject } from "../actions/open-session.ts";
import { loadState } from "../journal/entries.ts";
import { readViews, viewOfConversation } from "../journal/view.ts";
import { type QuickMark, writeMark } from "./mark.ts";

/** An earlier `/quick` that was left waiting gives way. A planned session does not. */
async function requireNoSession(root: string, conversation: string | null): Promise<void> {
  const open = viewOfConversation(readViews(root), conversation ?? "");
  if (!open) return;

  const session = { root, id: open.id };
  if (!loadState(session).pinned.quick) {
    throw new WavegateError("session-open", `Session ${open.id} is open here.`, {
      hint: "Ask for the change in plain words: it joins that session, and /close commits it.",
    });
  }
  await abandon(session);
}

/** Notes how the project is now, so that the work that follows can be checked when it ends. */
export async function beginQuick(
  cwd: string,
  conversation: string | null,
  work: Omit<QuickMark, "pinned">,
): Promise<void> {
  if (work.goal.trim() === "") {
    throw new WavegateError("usage", "There is nothing to do.", {
      hint: "Say what you want, as in: /quick fix the typo in the README",
    });
  }

  const root = await requireWorkableRepo(cwd);
  await requireNoSession(root, conversation);
  const pinned = await pinProject(root, loadConfig(root), "feature", cwd);
  writeMark(root, conversation, { ...work, pinned });
}
