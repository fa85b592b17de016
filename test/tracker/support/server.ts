import { createServer, type IncomingHttpHeaders, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { onTestFinished } from "vitest";

export const TOKEN = "made-up-token-123";

export interface Call {
  method: string;
  url: URL;
  headers: IncomingHttpHeaders;
  body: Record<string, string>;
}

export interface Reply {
  status: number;
  body?: unknown;
  headers?: Record<string, string>;
}

/** What happens to a request in place of a plain answer. `serve` carries it out. */
export type Mishap = (serve: () => Promise<Reply>) => Promise<Reply | "reset"> | Reply | "reset";

/** Each way in which one request can go wrong. */
export function mishaps(timeoutMs: number): Record<string, Mishap> {
  return {
    "is dropped": () => "reset",
    "loses its reply": (serve) => serve().then(() => "reset"),
    "gets a 500": () => ({ status: 500, body: { message: "Server Error" } }),
    "is carried out but gets a 502": (serve) =>
      serve().then(() => ({ status: 502, body: "<h1>Bad Gateway</h1>" })),
    "is rate-limited": () => ({
      status: 429,
      headers: { "retry-after": "0" },
      body: { message: "Slow down" },
    }),
    "arrives after its timeout": (serve) => sleep(timeoutMs * 1.2).then(serve),
  };
}

function answer(response: ServerResponse, { status, body, headers }: Reply) {
  const type = typeof body === "string" ? "text/html" : "application/json";
  response.writeHead(status, { "content-type": type, ...headers });
  response.end(typeof body === "string" ? body : JSON.stringify(body));
}

/**
 * A loopback server for the calling test. It carries out one request at a time, in the order of
 * arrival.
 */
export async function startServer(handle: (call: Call) => Reply | Promise<Reply>) {
  let queue: Promise<unknown> = Promise.resolve();
  const server = createServer(async (request, response) => {
    const body = JSON.parse((await text(request).catch(() => "")) || "{}");
    const call = {
      method: request.method ?? "",
      url: new URL(request.url ?? "", control.url),
      headers: request.headers,
      body,
    };

    control.calls.push(call);

    const serve = () => {
      const served = queue.then(() => handle(call));
      queue = served;
      return served;
    };

    const reply = await (control.interfere(call) ?? serve)(serve);
    if (reply === "reset") request.socket.destroy();
    else answer(response, reply);
  });

  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  const control = {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    calls: [] as Call[],
    interfere: (_call: Call): Mishap | undefined => undefined,
    writes: () => control.calls.filter(({ method }) => method !== "GET"),
  };

  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  return control;
}

/**
 * One page of a list, with the `Link` to the next and no totals, which both services may leave out.
 */
export function paged(items: unknown[], url: URL, defaultSize: number): Reply {
  const page = Number(url.searchParams.get("page") ?? 1);
  const size = Math.min(Number(url.searchParams.get("per_page") ?? defaultSize), 100);
  const next = new URL(url);
  next.searchParams.set("page", `${page + 1}`);
  const headers: Record<string, string> =
    page * size < items.length ? { link: `<${next}>; rel="next"` } : {};
  return { status: 200, headers, body: items.slice((page - 1) * size, page * size) };
}
