import { loadConfig } from "../../config/load-config.ts";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { requireWorkableRepo } from "../../git/preconditions.ts";
import { pinProject } from "../actions/open-session.ts";
import { requireNoSession } from "../actions/require-no-session.ts";
import { type QuickMark, writeMark } from "./mark.ts";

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
  const hint = "Ask for the change in plain words: it joins that session, and /close commits it.";
  await requireNoSession(root, conversation, hint);
  const pinned = await pinProject(root, loadConfig(root), "feature", cwd);
  writeMark(root, conversation, { ...work, pinned });
}
