import { asWavegateError } from "../errors/as-wavegate-error.ts";
import { wantsJson } from "./output.ts";

/** People read stderr, programs read stdout. */
export function reportError(cause: unknown, jsonFlag: boolean): void {
  const { code, message, hint, problems, exitCode } = asWavegateError(cause);
  process.stderr.write(`wavegate: ${message}\n${hint}\n`);
  const error = { code, message, hint, ...(problems.length > 0 && { problems }) };
  if (wantsJson(jsonFlag)) process.stdout.write(`${JSON.stringify({ error })}\n`);
  process.exitCode = exitCode;
}
