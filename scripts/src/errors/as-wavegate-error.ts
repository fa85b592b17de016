import { codeOf, messageOf } from "./causes.ts";
import { type Problem, WavegateError } from "./wavegate-error.ts";

/** Gives any failure a code and a next step. */
export function asWavegateError(cause: unknown): WavegateError {
  if (cause instanceof WavegateError) return cause;
  if (codeOf(cause) === "ENOSPC") {
    return new WavegateError("disk-full", `The disk is full: ${messageOf(cause)}`, {
      hint: "Free some space, then run the same command again.",
    });
  }

  const message =
    process.env.WAVEGATE_DEBUG && cause instanceof Error ? `${cause.stack}` : messageOf(cause);
  return new WavegateError("unexpected", message, {
    hint: "Run the same command again. If it fails again, WAVEGATE_DEBUG=1 prints the details for a bug report.",
  });
}

export interface ErrorDocument {
  error: { code: string; message: string; hint: string; problems?: Problem[] };
}

/** An error as the JSON that programs and models get. */
export function errorDocument(cause: unknown): ErrorDocument {
  const { code, message, hint, problems } = asWavegateError(cause);
  return { error: { code, message, hint, ...(problems.length > 0 && { problems }) } };
}
