import { randomBytes, timingSafeEqual } from "node:crypto";
import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { codeOf, messageOf } from "../errors/causes.ts";
import { WavegateError } from "../errors/wavegate-error.ts";
import { type DataSource, openSource } from "./data/source.ts";
import { type PageDocument, pageDocument } from "./document.ts";
import { errorReply } from "./error-reply.ts";
import { streamChanges } from "./live-events.ts";

const ADDRESS = "127.0.0.1";

export interface Dashboard {
  /** Includes the access token. */
  url: string;
  port: number;
  close(): void;
}

interface Site {
  token: string;
  page: PageDocument;
  source: DataSource;
}

function isToken(given: string | null, token: string): boolean {
  const offered = Buffer.from(given ?? "");
  const wanted = Buffer.from(token);
  return offered.length === wanted.length && timingSafeEqual(offered, wanted);
}

/**
 * Guards against DNS rebinding: another site can point its own name at 127.0.0.1, but the browser
 * then sends that name as the host. Any port is accepted, so that tunnels work.
 */
const isOwnHost = (host = ""): boolean => /^(?:127\.0\.0\.1|localhost)(?::\d{1,5})?$/i.test(host);

async function answer(
  { token, page, source }: Site,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<unknown> {
  const begin = (status: number, type: string): ServerResponse =>
    response.writeHead(status, {
      "Content-Type": `${type}; charset=utf-8`,
      "Content-Security-Policy": `${page.policy}; frame-ancestors 'none'`,
      "Cache-Control": "no-store",
      "Referrer-Policy": "no-referrer",
      "X-Content-Type-Options": "nosniff",
      "Cross-Origin-Resource-Policy": "same-origin",
      Allow: "GET",
    });

  const refuse = (status: number, reason: string): unknown =>
    begin(status, "text/plain").end(`${reason}\n`);

  // The path is only compared, without decoding, and is never used as a file name.
  const [, path = "", query] = /^([^?]*)\??(.*)$/s.exec(request.url ?? "") ?? [];
  const params = new URLSearchParams(query);
  if (!isOwnHost(request.headers.host)) {
    return refuse(403, `The dashboard answers only to ${ADDRESS} and localhost.`);
  }
  if (!isToken(params.get("token"), token)) {
    return refuse(
      401,
      "Open the whole address that `wavegate dashboard` printed. Its token is new at each start.",
    );
  }
  if (request.method !== "GET") return refuse(405, "The dashboard is read-only.");
  if (path === "/") return begin(200, "text/html").end(page.html);
  if (path === "/api/events") return streamChanges(source, begin(200, "text/event-stream"));

  const name = /^\/api\/(\w+)$/.exec(path)?.[1] ?? "";
  if (!source.has(name)) return refuse(404, "There is no such page.");

  try {
    const body = JSON.stringify(await source.read(name, Object.fromEntries(params)));
    return begin(200, "application/json").end(body);
  } catch (cause) {
    const reply = errorReply(cause);
    const status = reply.error.code === "not-found" ? 404 : 500;
    return begin(status, "application/json").end(JSON.stringify(reply));
  }
}

/** Serves a repository's dashboard on the loopback address. Port 0 takes a free one. */
export async function serveDashboard(root: string, wantedPort: number): Promise<Dashboard> {
  const site = {
    token: randomBytes(24).toString("base64url"),
    page: pageDocument(),
    source: openSource(root),
  };
  const server = createServer((request, response) => void answer(site, request, response));

  try {
    await once(server.listen(wantedPort, ADDRESS), "listening");
  } catch (cause) {
    const why = codeOf(cause) === "EADDRINUSE" ? "it is in use" : messageOf(cause);
    throw new WavegateError(
      "port-unavailable",
      `The dashboard cannot listen on port ${wantedPort}: ${why}.`,
      { hint: "Name another with --port, or leave that out to take a free one." },
    );
  }

  const { address, port } = server.address() as AddressInfo;
  return {
    url: `http://${address}:${port}/?token=${site.token}`,
    port,
    close: () => server.close().closeAllConnections(),
  };
}
