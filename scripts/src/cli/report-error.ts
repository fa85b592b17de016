import { codeOf, messageOf } from "../errors/causes.ts";
import { WavegateError } from "../errors/wavegate-error.ts";
import { wantsJson } from "./output.ts";

function asWavegateError(cause: unknown): WavegateError {
  if (cause instanceof WavegateError) return cause;
  if (process.env.WAVEGATE_DEBUG && cause instanceof Error) process.stderr.write(`${cause.stack}\n`);
  if (codeOf(cause) === "ENOSPC") {
    return new WavegateError("disk-full", `The disk is full: ${messageOf(cause)}`, {
      hint: "Free some space, then run the same command again.",
    });
  }
  return new WavegateError("unexpected", messageOf(cause), {
    hint: "Run the same command again. If it fails again, WAVEGATE_DEBUG=1 prints the details for a bug report.",
  });
}

/** People read stderr, programs read stdout. */
export function reportError(cause: unknown, jsonFlag: boolean): void {
  const { code, message, hint, problems, exitCode } = asWavegateError(cause);
  process.stderr.write(`wavegate: ${message}\n${hint}\n`);
  const error = { code, message, hint, ...(problems.length > 0 && { problems }) };
  if (wantsJson(jsonFlag)) process.stdout.write(`${JSON.stringify({ error })}\n`);
  process.exitCode = exitCode;
}
