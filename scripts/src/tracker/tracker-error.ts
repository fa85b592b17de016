import { WavegateError } from "../errors/wavegate-error.ts";

/**
 * - refused: asking again would get the same answer
 * - failing: the service answered, but with a server error
 * - unreachable: no answer came
 * - limited: the service asked us to wait
 * - unauthorized: there is no token that the service takes
 */
type TrackerErrorKind = "refused" | "failing" | "unreachable" | "limited" | "unauthorized";

const HINTS: Record<TrackerErrorKind, string> = {
  refused: "Check the number with `wavegate issues list`, and that you have access to the project.",
  failing: "Try again later.",
  unreachable: "Check the network, then try again.",
  limited: "Try again once the limit has passed.",
  unauthorized: "Connect, then run `wavegate issues sync` to send what is queued.",
};

interface TrackerErrorDetails {
  status?: number;
  /** The time before which the service must not be asked again. */
  notBefore?: number;
  /** The service may still be working on the request. */
  pending?: boolean;
}

export class TrackerError extends WavegateError {
  constructor(
    readonly kind: TrackerErrorKind,
    message: string,
    readonly details: TrackerErrorDetails = {},
  ) {
    super(`tracker-${kind}`, message, {
      hint: HINTS[kind],
      exitCode: details.status === 404 ? 1 : 2,
    });
  }
}

/** A handler for `.catch` that turns these HTTP statuses into undefined, and rethrows the rest. */
export function unlessStatus(...statuses: number[]): (cause: unknown) => undefined {
  return (cause) => {
    if (cause instanceof TrackerError && statuses.includes(cause.details.status ?? 0)) {
      return undefined;
    }
    throw cause;
  };
}
