import type { IncomingHttpHeaders } from "node:http";
import { buffer } from "node:stream/consumers";
import { gunzipSync } from "node:zlib";
import { codeOf, messageOf } from "../../errors/causes.ts";
import { type HttpRequest, openRequest } from "../../network/open-request.ts";
import { TrackerError } from "../tracker-error.ts";

export interface HttpReply {
  status: number;
  headers: IncomingHttpHeaders;
  text: string;
}

/** Sends one request and reads its whole reply. */
export async function exchange(request: HttpRequest, timeoutMs: number): Promise<HttpReply> {
  const { url } = request;
  const signal = AbortSignal.timeout(Math.ceil(timeoutMs));
  try {
    const zippable = { ...request.headers, "accept-encoding": "gzip" };
    const reply = await openRequest({ ...request, headers: zippable }, signal);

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
    const advice = /CERT|SIGNATURE/.test(code ?? "")
      ? " Set NODE_EXTRA_CA_CERTS to the file of your certificate authority."
      : "";
    throw new TrackerError(
      "unreachable",
      `${url.host} cannot be reached (${code ?? messageOf(cause)}).${advice}`,
      { pending },
    );
  }
}
