import { setTimeout as sleep } from "node:timers/promises";
import type { HttpRequest } from "../../network/open-request.ts";
import { TrackerError } from "../tracker-error.ts";
import { exchange, type HttpReply } from "./exchange.ts";
import { replyError } from "./reply-error.ts";

const MAX_REDIRECTS = 3;

/** How long an operation may take. Its owner may extend `deadline` while it runs. */
export interface TimeBudget {
  deadline: number;
  /** For each request. */
  timeoutMs: number;
}

interface JsonReply {
  status: number;
  text: string;
  data: unknown;
  /** A `Link` header that names the next page, or nothing. */
  link: string;
}

/** Sends a client library's request. Anything but a success is thrown as a `TrackerError`. */
export type Transport = (request: HttpRequest) => Promise<JsonReply>;

/**
 * Only the query is taken from the service's link, so that a next page is always on the same host.
 */
function nextLink({ headers }: HttpReply, url: URL): string {
  const next = /<([^<>]+)>;\s*rel="next"/.exec(String(headers.link ?? ""))?.[1];
  const query = next && new URL(next, url).search;
  return query && query !== url.search ? `<${url.origin}${url.pathname}${query}>; rel="next"` : "";
}

function asJson(reply: HttpReply, url: URL): JsonReply {
  const { status, text } = reply;
  try {
    return {
      status,
      text,
      data: status === 204 ? null : JSON.parse(text),
      link: nextLink(reply, url),
    };
  } catch {
    throw new TrackerError(
      "failing",
      `${url.host} answered with something other than its API, such as a login page.`,
      { pending: true },
    );
  }
}

/**
 * All requests to GitHub and GitLab go through this. The client libraries' own retries are not
 * used: they repeat a create after a 5xx, which makes a duplicate if the first one arrived. Only
 * reads are retried here. The outbox retries writes.
 */
export function createTransport(apiRoot: string, token: string, budget: TimeBudget): Transport {
  const { origin, host } = new URL(apiRoot);

  const send = async (request: HttpRequest, redirects = 0): Promise<JsonReply> => {
    if (request.url.origin !== origin) {
      throw new TrackerError(
        "unauthorized",
        `${host} points to ${request.url.origin}, where its token may not go.`,
      );
    }

    const timeLeft = Math.min(budget.timeoutMs, budget.deadline - Date.now());
    if (timeLeft <= 0) throw new TrackerError("unreachable", `${host} did not answer in time.`);

    const reply = await exchange(request, timeLeft);
    if (reply.status >= 200 && reply.status < 300) return asJson(reply, request.url);

    const followable = request.method === "GET" ? [301, 302, 307, 308] : [307, 308];
    const { location } = reply.headers;
    if (!location || !followable.includes(reply.status) || redirects === MAX_REDIRECTS) {
      throw replyError(host, reply, token);
    }

    return send({ ...request, url: new URL(location, request.url) }, redirects + 1);
  };

  return async (request) => {
    try {
      return await send(request);
    } catch (cause) {
      const isTransient =
        cause instanceof TrackerError && (cause.kind === "failing" || cause.kind === "unreachable");
      const hasTime = budget.deadline - Date.now() >= budget.timeoutMs / 10;
      if (!isTransient || request.method !== "GET" || !hasTime) throw cause;

      await sleep(budget.timeoutMs / 100);
      return send(request);
    }
  };
}
