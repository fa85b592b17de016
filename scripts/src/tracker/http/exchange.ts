import { request as httpRequest, type IncomingHttpHeaders, type IncomingMessage } from "node:http";
import { request as httpsRequest } from "node:https";
import { buffer } from "node:stream/consumers";
import { gunzipSync } from "node:zlib";
import { codeOf, messageOf } from "../../errors/causes.ts";
import { TrackerError } from "../tracker-error.ts";

export interface HttpRequest {
  method: string;
  url: URL;
  headers: Record<string, string>;
  body?: string;
}

export interface HttpReply {
  status: number;
  headers: IncomingHttpHeaders;
  text: string;
}

/**
 * Sends one request and reads its whole reply. It does not use `fetch`, because an aborted `fetch`
 * keeps the process alive while it is still connecting.
 */
export async function exchange(
  { method, url, headers, body }: HttpRequest,
  timeoutMs: number,
): Promise<HttpReply> {
  const signal = AbortSignal.timeout(Math.ceil(timeoutMs));
  try {
    const reply = await new Promise<IncomingMessage>((resolve, reject) => {
      const options = { method, signal, headers: { ...headers, "accept-encoding": "gzip" } };
      const request = url.protocol === "https:" ? httpsRequest : httpRequest;
      request(url, options, resolve).on("error", reject).end(body);
    });

    const bytes = await buffer(reply);
    const zipped = reply.headers["content-encoding"] === "gzip" && bytes.length > 0;
    return {
      status: reply.statusCode ?? 0,
      headers: reply.headers,
      text: (zipped ? gunzipSync(bytes) : bytes).toString(),
    };
  } catch (cause) {
    if (signal.aborted) {
      throw new TrackerError("unreachable", `${url.host} did not answer in time.`, {
        pending: true,
      });
    }

    const code = codeOf(cause);
    // A connection that broke may have delivered the request first.
    const pending = code === "ECONNRESET" || code === "EPIPE";
    throw new TrackerError(
      "unreachable",
      `${url.host} cannot be reached (${code ?? messageOf(cause)}).`,
      { pending },
    );
  }
}
