import { closeOf } from "../../engine/phase.ts";
import type { SessionState } from "../../engine/state.ts";
import { sessionCommand } from "./present.ts";

/**
 * The command that retries a refused step. A refusal calls a close off, so its flags have to be
 * given again.
 */
export function retryCommand(state: SessionState): string {
  const { pinned } = state;
  const close = closeOf(state);
  if (!close) return sessionCommand(pinned, "next");

  const { message, push, pullRequest } = close.request;
  return sessionCommand(
    pinned,
    "close",
    ...(message === null ? [] : ["-m", message]),
    ...(push ? [] : ["--no-push"]),
    ...(pullRequest === null ? [] : [pullRequest === "draft" ? "--draft" : "--pr"]),
  );
}
