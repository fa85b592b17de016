import { once } from "node:events";
import { createReadStream, realpathSync, statSync } from "node:fs";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { isAbsolute, join } from "node:path";
import { pipeline } from "node:stream";
import { lookup } from "mrmime";
import { relativePosix } from "../../text/slashes.ts";

export interface ServedSite {
  url: string;
  close(): Promise<void>;
}

/** A file inside `folder`. Hidden ones are left out: the folder may hold .git and .env. */
function servedFile(folder: string, path: string): string | undefined {
  try {
    const file = realpathSync.native(join(folder, path));
    const inside = relativePosix(folder, file);
    // This also finds the ".." of a path or a link that leads out.
    const isHidden = isAbsolute(inside) || /(?:^|\/)\.(?!well-known\/|pnpm\/)/.test(inside);
    return !isHidden && statSync(file).isFile() ? file : undefined;
  } catch {
    return undefined;
  }
}

function decoded(path: string): string {
  try {
    return decodeURIComponent(path);
  } catch {
    return path;
  }
}

function answer(
  folder: string,
  fallback: string | undefined,
  { url = "/", headers, socket }: IncomingMessage,
  response: ServerResponse,
): unknown {
  // A page on another site can point its own name at this address, but it then sends that name.
  if (headers.host !== `127.0.0.1:${socket.localPort}`) return response.writeHead(403).end();

  const [, written = "", query = ""] = /^\/*([^?]*)(.*)$/s.exec(url) ?? [];
  const path = decoded(written);
  const index = servedFile(folder, `${path}/index.html`);
  // Links in a folder's page are relative to the slash.
  if (index && /[^/]$/.test(path)) {
    return response.writeHead(302, { Location: `/${written}/${query}` }).end();
  }

  const isPage = headers.accept?.includes("text/html");
  const file =
    index ??
    servedFile(folder, path) ??
    servedFile(folder, `${path}.html`) ??
    (isPage && fallback ? servedFile(folder, fallback) : undefined);
  if (!file) return response.writeHead(404, { "Content-Type": "text/plain" }).end("Not found\n");

  const type = lookup(file) ?? "application/octet-stream";
  response.writeHead(200, { "Content-Type": type.replace(/^text\/.*/, "$&; charset=utf-8") });
  return pipeline(createReadStream(file), response, () => {});
}

/** Serves a folder on a free loopback port. `fallback` answers for pages that have no file. */
export async function serveFolder(folder: string, fallback?: string): Promise<ServedSite> {
  const real = realpathSync.native(folder);
  const server = createServer((request, response) => answer(real, fallback, request, response));
  await once(server.listen(0, "127.0.0.1"), "listening");

  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    close: async () => server.close().closeAllConnections(),
  };
}
