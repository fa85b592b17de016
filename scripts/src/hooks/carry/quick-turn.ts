// The two ends of a turn that is checked with no plan: `/quick`, and `always-verify`.
import { readFileSync, statSync } from "node:fs";
import { messageOf } from "../../errors/causes.ts";
import { commitSubjectIn } from "../../session/commit-line.ts";
import type { Session } from "../../session/journal/session-files.ts";
import { beginQuick } from "../../session/quick/begin-quick.ts";
import { checkQuick } from "../../session/quick/check-quick.ts";
import { type QuickMark, readMark, takeMark } from "../../session/quick/mark.ts";
import { type HookOutput, type Payload, textOf } from "../payload.ts";

const PUSH_FLAG = /(^|\s)--push(?=\s|$)/;

const transcriptSize = ({ raw }: Payload): number =>
  statSync(textOf(raw.transcript_path), { throwIfNoEntry: false })?.size ?? 0;

/** The host sends no event when the user interrupts a turn, but its transcript shows it. */
function wasInterrupted(payload: Payload, { transcriptSize: from = 0 }: QuickMark): boolean {
  if (transcriptSize(payload) <= from) return false;
  const since = readFileSync(textOf(payload.raw.transcript_path)).subarray(from);
  return since.includes('"[Request interrupted by user');
}

export function beginQuickCommand(payload: Payload, root: string, typed: string): Promise<void> {
  return beginQuick(root, payload.conversation, {
    goal: typed.replace(PUSH_FLAG, " ").trim(),
    commit: { push: PUSH_FLAG.test(typed) },
    transcriptSize: transcriptSize(payload),
  });
}

/**
 * Before a prompt in plain words. One that is typed while the model works belongs to that work. An
 * interrupted `/quick` is dropped, since the user may have changed files of their own by now.
 */
export async function beforeTurn(
  payload: Payload,
  root: string,
  verifies: boolean,
): Promise<HookOutput> {
  const { conversation } = payload;
  const earlier = readMark(root, conversation);
  if (earlier && !wasInterrupted(payload, earlier)) return undefined;

  takeMark(root, conversation);
  const notes = earlier?.commit ? ["the interrupted /quick commits nothing."] : [];
  if (verifies) {
    const work = { goal: "The last turn", commit: null, transcriptSize: transcriptSize(payload) };
    await beginQuick(root, conversation, work).catch((cause) =>
      notes.push(`this turn will not be checked. ${messageOf(cause)}`),
    );
  }
  return notes.length > 0 ? { systemMessage: `Wavegate: ${notes.join(" ")}` } : undefined;
}

/** At the end of a marked turn: the session that checks it, or what to tell the user instead. */
export async function afterTurn(
  { conversation, raw }: Payload,
  root: string,
): Promise<{ session: Session } | { output: HookOutput }> {
  const mark = takeMark(root, conversation);
  const message = commitSubjectIn(textOf(raw.last_assistant_message)) ?? null;
  const session = mark && (await checkQuick(root, conversation, mark, message));
  if (session) return { session };

  const systemMessage = "Wavegate: nothing changed, so nothing is committed.";
  return { output: mark?.commit ? { systemMessage } : undefined };
}
