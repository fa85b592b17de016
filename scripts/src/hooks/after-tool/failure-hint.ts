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

/** Advice for a caller whose calls keep failing. Its failures are on file only until it gets something done. */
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

  const failed = acts.slice(lastProgress + 1).filter((act) => act.failed);
  const act = failed.at(-1);
  if (!act) return undefined;

  ensureStateDir(root);
  const { event } = payload;
  appendJsonLines(
    file,
    failed.map(({ id, digest }) => ({ v: FAILURES_VERSION, id, digest, event })),
  );

  // Two events may tell of one call at the same moment. The one that wrote first speaks.
  const streak = readJsonLines(file).records.filter(
    ({ id }, at, all) => !id || all.findIndex((other) => other.id === id) === at,
  );
  if (streak.findLast(({ id }) => id === act.id)?.event !== event) return undefined;

  const times = streak.filter(({ digest }) => digest === act.digest).length;
  if (times > 1) {
    return `Wavegate: this call has failed ${times} times with nothing changed in between: ${act.label}. ${advice(act)}`;
  }

  return streak.length >= FAILURES_IN_A_ROW && streak.length % FAILURES_IN_A_ROW < failed.length
    ? `Wavegate: ${streak.length} calls have failed with no progress in between. ${advice(act)}`
    : undefined;
}
