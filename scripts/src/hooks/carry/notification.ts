import { existsSync } from "node:fs";
import { tasksIn } from "../../engine/select.ts";
import { appendEvents } from "../../session/journal/append.ts";
import { loadState, readEntries } from "../../session/journal/entries.ts";
import { journalFile, type Session, sessionPath } from "../../session/journal/session-files.ts";
import { readIfPresent, writeAtomic } from "../../store/files.ts";
import { addContext, type HookOutput, type Payload, textOf } from "../payload.ts";
import { claimIn, reportClaim } from "./last-message.ts";
import { progressText, showProgress } from "./progress.ts";
import { type Carried, isWaitFor, nextStep, stepText } from "./steps.ts";

/** The launch that each notification in a prompt is about, with its agent's last message. */
function notificationsIn(prompt: string): { launch: string; result: string }[] {
  return prompt.split("</task-notification>").flatMap((notification) => {
    const launch = /<tool-use-id>([\w-]+)</.exec(notification)?.[1];
    const result = /<result>([\s\S]*)<\/result>/.exec(notification)?.[1] ?? "";
    return launch ? { launch, result } : [];
  });
}

/** Where the SubagentStop hook failed, the notification still has the agent's report. */
async function reportIfMissed(session: Session, launch: string, result: string): Promise<void> {
  const entry = tasksIn(loadState(session), "running").find((task) => task.launch === launch);
  const claim = entry && !entry.held && claimIn(result, entry);
  // An invalid review is no report, and the agent's end then fails the task.
  if (claim) await reportClaim(session, entry, claim).catch(() => {});
}

/** Whether the model has had this very step from an earlier notification, and so has shown it. */
function wasShown(session: Session, due: Carried): boolean {
  if (!("action" in due) || !["ask", "close"].includes(due.action)) return false;
  if (!existsSync(journalFile(session))) return false;

  const file = sessionPath(session, "last-step.txt");
  // The usage grows with each turn, and is no news.
  const text = JSON.stringify(due, (key, value: unknown) => (key === "usage" ? undefined : value));
  const isRepeat = readIfPresent(file) === text;
  writeAtomic(file, text);
  return isRepeat;
}

const leavesNothingToDo = (due: Carried): boolean =>
  isWaitFor("agents", due) ||
  isWaitFor("user", due) ||
  ("action" in due && due.action === "await-approval");

/** Brings the next step with an agent's end, or spares the model the turn if nothing is due. */
export async function onNotification(payload: Payload, session: Session): Promise<HookOutput> {
  const { event, raw, carries } = payload;
  const notifications = notificationsIn(textOf(raw.prompt));
  for (const { launch, result } of notifications) {
    await reportIfMissed(session, launch, result);
    // An agent that ran out of turns ends with no other sign.
    appendEvents(session, [{ type: "agent-ended", launch }]);
  }

  const started = readEntries(session).flatMap((entry) =>
    entry.type === "agent-launched" ? entry.launch : [],
  );
  const ours = notifications.filter(({ launch }) => started.includes(launch));
  if (!carries || ours.length === 0) return undefined;

  const due = await nextStep(session);
  const isIdle = leavesNothingToDo(due) || wasShown(session, due);
  if (isIdle && ours.length === notifications.length && "say" in due) {
    return {
      decision: "block",
      reason: progressText(session, due.say),
      hookSpecificOutput: { hookEventName: event, suppressOriginalPrompt: true },
    };
  }

  const news = "say" in due && due.action === "dispatch" ? [due.say] : [];
  return { ...showProgress(session, ...news), ...addContext(event, stepText(session.root, due)) };
}
