import { existsSync } from "node:fs";
import type { TaskState } from "../../engine/state.ts";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { reviewIn } from "../../review/find-report.ts";
import { type AgentClaim, readClaim } from "../../session/actions/read-claim.ts";
import { report } from "../../session/actions/report.ts";
import { reportFile, type Session } from "../../session/journal/session-files.ts";

/** A reviewer's report is its JSON, whatever stands around it. */
function readReviewClaim(text: string): AgentClaim | undefined {
  // JSON that is no review is passed on too, so that the reviewer hears what is wrong with it.
  const json = /\{[\s\S]*\}/.exec(reviewIn(text))?.[0];
  const claim = readClaim({ text });
  if (claim && claim.status !== "done") return claim;
  if (json) return { status: "done", note: "", paths: [], report: json };
  return claim && { ...claim, report: "" };
}

/** What a last message reports on a task. Undefined if it is no report. */
export function claimIn(text: string, { task }: TaskState): AgentClaim | undefined {
  return task.review ? readReviewClaim(text) : readClaim({ text });
}

/** Records a claim as `task report` would. With `held`, the agent waits for its acceptance. */
export async function reportClaim(
  session: Session,
  { task, refused, worktree }: TaskState,
  { report: text, ...claim }: AgentClaim,
  held = false,
): Promise<void> {
  // A file that the agent wrote itself is its report, and the message only says so.
  const hasOwnFile = !task.review && !worktree && existsSync(reportFile(session, task.id));
  const findingsText = text && !hasOwnFile ? text : undefined;
  const paths = claim.status === "blocked" && claim.paths.length === 0 ? refused : claim.paths;
  const whole = { ...claim, task: task.id, findingsText, held };

  try {
    await report(session, { ...whole, paths });
  } catch (cause) {
    if (!(cause instanceof WavegateError && cause.code === "bad-path")) throw cause;
    await report(session, { ...whole, paths: [], note: `${claim.note} ${cause.message}` });
  }
}
