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

/** `Retry-After` holds either seconds or a date. */
function parseRetryAfter(value: string, now: number): number {
  return /^\d+$/.test(value) ? now + Number(value) * 1000 : Date.parse(value);
}

/**
 * When a rate limit ends: by `Retry-After`, else by the reset header, else in a minute, as the
 * services ask. Undefined if the reply is no rate limit.
 */
function limitEnds({ status, headers, text }: HttpReply): number | undefined {
  const now = Date.now();
  const retryAfter = headers["retry-after"];
  const exhausted = (headers["x-ratelimit-remaining"] ?? headers["ratelimit-remaining"]) === "0";

  // GitHub also reports a rate limit as 403.
  const mentionsLimit = Boolean(retryAfter) || exhausted || /rate limit/i.test(text);
  if (status !== 429 && !(status === 403 && mentionsLimit)) return undefined;

  const reset = exhausted
    ? Number(headers["x-ratelimit-reset"] ?? headers["ratelimit-reset"]) * 1000
    : Number.NaN;
  const stated = retryAfter ? parseRetryAfter(retryAfter, now) : reset;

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

/** Turns a reply other than a success into an error, with the token masked. */
export function replyError(host: string, reply: HttpReply, token: string): TrackerError {
  const { status } = reply;
  const notBefore = limitEnds(reply);
  if (notBefore !== undefined) return rateLimited(host, notBefore);

  const masked = reasonIn(reply.text).replaceAll(token, "[token]");
  const reason = clip(oneLine(masked), 300).replace(/\.$/, "");
  const detail = reason ? `: ${reason}` : "";
  const message = `${host} answered ${status}${detail}.${MEANINGS[status] ?? ""}`;

  if (status === 407) {
    return new TrackerError("unreachable", `The proxy to ${host} wants a user and a password.`);
  }
  if (status === 401) return new TrackerError("unauthorized", message, { status });
  // Whatever the 5xx, the server may have carried the request out, or may still do so.
  if (status >= 500 || status === 408) {
    return new TrackerError("failing", message, { status, pending: status >= 500 });
  }

  return new TrackerError("refused", message, { status });
}
