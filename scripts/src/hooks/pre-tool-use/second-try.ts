// How the user says yes to a call that the guard has denied.
import { sumOfLosses } from "../../guard/loss.ts";
import { NO_LOSS } from "../../guard/stakes/scene.ts";
import type { Objection } from "../../guard/types.ts";
import { listSome } from "../../text/phrases.ts";
import { bestEffort } from "../best-effort.ts";
import { addConversationNote, conversationNotes, fingerprintOf } from "../conversation-notes.ts";
import type { ToolCall } from "./call.ts";
import { saveFilesAtStake } from "./guard-snapshot.ts";
import { shellCommand, writtenFiles } from "./tool-input.ts";

const HOW_TO_ASK =
  "If the user wants this, say what it destroys and wait for their reply; the same call is then put to them.";

function putToUser({ workRoot }: ToolCall, objections: readonly Objection[]): string {
  const loss = sumOfLosses(objections.map((objection) => objection.loss));
  const { waysBack, unsaved } = saveFilesAtStake(workRoot, "before-command", loss ?? NO_LOSS);
  const commits = loss?.commits.map(({ wayBack }) => wayBack) ?? [];
  const holdsAll = objections.every((objection) => objection.loss);

  return [
    ...objections.map(({ reason }) => reason),
    waysBack.length > 0
      ? `A snapshot was taken. The way back: ${waysBack.join("; ")}`
      : "No snapshot could be taken.",
    commits.length > 0 && `The way back to the commits: ${commits.join("; ")}`,
    unsaved.length > 0 && `There is no copy of ${listSome(unsaved)}.`,
    waysBack.length > 0 &&
      !holdsAll &&
      "The snapshot holds only the project's files that git does not ignore.",
  ]
    .filter(Boolean)
    .join("\n");
}

/**
 * Turns a denial into the host's own prompt if the user has spoken since the same call was last
 * stopped. What they said does not matter: the prompt is where they decide.
 */
export function afterUsersReply(
  call: ToolCall,
  denials: readonly [Objection, ...Objection[]],
): Objection {
  const { payload } = call;
  const [first] = denials;
  const stopped = fingerprintOf(`${payload.cwd} ${shellCommand(payload) ?? writtenFiles(payload)}`);
  let hasSpoken = false;

  bestEffort(() => {
    const notes = conversationNotes(call, payload.conversation);
    const last = notes.findLastIndex((note) => note.stopped === stopped);
    // Written first, so that one reply is never good for two prompts.
    addConversationNote(call, payload.conversation, { stopped });
    hasSpoken = last >= 0 && notes.slice(last).some(({ spoke }) => spoke);
  });

  if (!hasSpoken) return { ...first, reason: `${first.reason} ${HOW_TO_ASK}` };
  const all = denials.flatMap((denial) => [denial, ...(denial.others ?? [])]);
  return { decision: "ask", rule: first.rule, reason: putToUser(call, all) };
}
