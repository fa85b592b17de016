import { asWavegateError } from "../errors/as-wavegate-error.ts";
import type { ErrorReply } from "./views.ts";

/** An error as the page shows it. */
export function errorReply(cause: unknown): ErrorReply {
  const { code, message, hint } = asWavegateError(cause);
  return { error: { code, message, hint } };
}
