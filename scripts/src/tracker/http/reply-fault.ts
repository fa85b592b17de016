import { parseObject } from "../../store/json-values.ts";
import { clip, oneLine } from "../../text/phrases.ts";
import { TrackerError } from "../tracker-error.ts";
import type { HttpReply } from "./exchange.ts";

const MINUTE_MS = 60_000;

const MEANINGS: Record<number, string> = {
  404: " It does not exist, or the token has no access to it.",
  410: " The issue was deleted, or the project has issues turned off.",
};

function reasonIn(text: string): string {
  const { message, error, error_description, errors } = parseObject(text) ?? {};
  const parts = [message, error_description ?? error, errors].filter(Boolean);
  return parts.map((part) => (typeof part === "string" ? part : JSON.stringify(part))).join(" ");
}

/** When a rate limit ends, in the order that the services ask: `Retry-After`, the reset time, else a minute. */
function limitEnds({ status, headers, text }: HttpReply): number | undefined {
  const now = Date.now();
  const after = headers["retry-after"];
  const spent = (headers["x-ratelimit-remaining"] ?? headers["ratelimit-remaining"]) === "0";
  if (status !== 429 && !(status === 403 && (after || spent || /rate limit/i.test(text)))) {
    return undefined;
  }

  const reset = spent
    ? Number(headers["x-ratelimit-reset"] ?? headers["ratelimit-reset"]) * 1000
    : Number.NaN;
  const stated = after
    ? /^\d+$/.test(after)
      ? now + Number(after) * 1000
      : Date.parse(after)
    : reset;

  // No limit of either service lasts longer than an hour; a later time is a wrong clock.
  return Math.min(Number.isNaN(stated) ? now + MINUTE_MS : stated, now + 60 * MINUTE_MS);
}

export function rateLimited(host: string, notBefore: number): TrackerError {
  return new TrackerError(
    "limited",
    `${host} limits requests until ${new Date(notBefore).toISOString()}.`,
    {
      notBefore,
    },
  );
}

/** What a reply other than a success means for whoever asked. */
export function replyFault(host: string, reply: HttpReply, token: string): TrackerError {
  const { status } = reply;
  const notBefore = limitEnds(reply);
  if (notBefore !== undefined) return rateLimited(host, notBefore);

  const reason = clip(oneLine(reasonIn(reply.text).replaceAll(token, "[token]")), 300).replace(
    /\.$/,
    "",
  );
  const message = `${host} answered ${status}${reason && `: ${reason}`}.${MEANINGS[status] ?? ""}`;
  if (status === 401) return new TrackerError("unauthorized", message, { status });
  // A gateway that gave up has not stopped the server behind it.
  if (status >= 500 || status === 408) {
    return new TrackerError("failing", message, { status, pending: status === 504 });
  }

  return new TrackerError("refused", message, { status });
}
