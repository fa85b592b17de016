import { keepNewest } from "../../gate/keep-newest.ts";
import { readStatus, type SessionStatus } from "../../session/actions/status.ts";
import { recordEvents } from "../../session/journal/journal.ts";
import { takeMark } from "../../session/quick/mark.ts";
import { statePath } from "../../store/layout.ts";
import { clip, listSome } from "../../text/phrases.ts";
import type { HookContext } from "../context.ts";
import { CONSENT_FOLDER } from "../conversation-notes.ts";
import { addContext, type HookOutput, type Payload } from "../payload.ts";
import { banner } from "./banner.ts";
import { proveGuard } from "./prove-guard.ts";

const CONVERSATIONS_KEPT = 200;

function describePosition({
  session,
  goal,
  status,
  wave,
  waves,
  say,
  command,
}: SessionStatus): string {
  const tasks = (waves[wave - 1]?.tasks ?? []).map((task) => `${task.id} (${task.status})`);
  const shownGoal = clip(goal ?? "not agreed yet", 300);
  const skill = goal === null ? "session-plan" : "wave-executor";

  return [
    `You are the coordinator of Wavegate session ${session} (${status}). Goal: ${shownGoal}`,
    tasks.length > 0 && `Wave ${wave} of ${waves.length}: ${listSome(tasks, 30)}.`,
    `Due now: ${say}`,
    `Do not work from memory. Use the skill wavegate:${skill}, run this, and do the one step that it prints:`,
    command,
  ]
    .filter(Boolean)
    .join("\n");
}

/**
 * Shows the banner, and proves that the guard works. After compaction or a resume, it also tells
 * the model where the session stands.
 */
export async function onSessionStart(
  { raw, event, conversation }: Payload,
  { root, views, bound }: HookContext,
): Promise<HookOutput> {
  if (process.env.WAVEGATE_TASK) return undefined;

  for (const folder of ["conversations", "failures", "notes", "quick", CONSENT_FOLDER]) {
    keepNewest(statePath(root, folder), CONVERSATIONS_KEPT);
  }

  const guardWarning = await proveGuard();
  const greet = (news: string): string =>
    [banner(root, news), guardWarning].filter(Boolean).join("\n");

  // The turn that a mark was made for ended with the client's process.
  if (raw.source !== "compact") takeMark(root, conversation);

  if (!bound) {
    const hint =
      views.length > 0
        ? "a session is unfinished; /wavegate:session offers to resume it."
        : "/wavegate:session starts a session.";
    return { systemMessage: greet(hint) };
  }

  // Background agents survive compaction, but not the end of the client's process.
  if (
    raw.source !== "compact" &&
    bound.view.conversation === conversation &&
    bound.view.active.length > 0
  ) {
    await recordEvents(bound.session, { type: "agents-gone" });
  }

  const status = readStatus(bound.session);
  return {
    systemMessage: greet(`session ${status.session} is ${status.status}.`),
    ...addContext(event, describePosition(status)),
  };
}
