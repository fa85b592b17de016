import { rmSync } from "node:fs";
import { isProgress, type ToolActivity, type ToolUse } from "../../session/breaker/activity.ts";
import { fileNameFor } from "../../session/journal/session-files.ts";
import { appendJsonLines, readJsonLines } from "../../store/json-lines.ts";
import { ensureStateDir, statePath } from "../../store/layout.ts";
import type { Payload } from "../payload.ts";

const FAILURES_VERSION = 1;
const FAILURES_IN_A_ROW = 3;

function advice({ effect }: ToolUse): string {
  if (effect === "edit") {
    return "Read the file as it is now and copy the text from there; if the write was refused, do as the refusal says.";
  }
  if (effect === "read") return "List the folder or search for the name instead of guessing.";
  return "Read the first error in its output and change its cause before you run it again.";
}

/**
 * Advice for a caller whose tool calls keep failing. Its failures are stored until its next
 * successful edit or command.
 */
export function failureHint(
  root: string,
  payload: Payload,
  { acts }: ToolActivity,
): string | undefined {
  const file = statePath(
    root,
    "failures",
    `${fileNameFor(payload.agent ?? payload.conversation)}.jsonl`,
  );
  const lastProgress = acts.findLastIndex(isProgress);
  if (lastProgress >= 0) rmSync(file, { force: true });

  const failed = acts.slice(lastProgress + 1).filter((call) => call.failed);
  const call = failed.at(-1);
  if (!call) return undefined;

  ensureStateDir(root);
  const { event } = payload;
  appendJsonLines(
    file,
    failed.map(({ id, digest }) => ({ v: FAILURES_VERSION, id, digest, event })),
  );

  // Two hook events may report the same call at once. Only the one that was stored first gives the
  // advice.
  const streak = readJsonLines(file).records.filter(
    ({ id }, at, all) => !id || all.findIndex((other) => other.id === id) === at,
  );
  if (streak.findLast(({ id }) => id === call.id)?.event !== event) return undefined;

  const times = streak.filter(({ digest }) => digest === call.digest).length;
  if (times > 1) {
    return `Wavegate: this call has failed ${times} times with nothing changed in between: ${call.label}. ${advice(call)}`;
  }

  // The advice comes each time that the streak reaches or passes another multiple of the limit.
  const reachedLimit =
    streak.length >= FAILURES_IN_A_ROW && streak.length % FAILURES_IN_A_ROW < failed.length;
  if (!reachedLimit) return undefined;

  return `Wavegate: ${streak.length} calls have failed with no progress in between. ${advice(call)}`;
}
