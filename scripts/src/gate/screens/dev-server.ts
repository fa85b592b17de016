import { once } from "node:events";
import { rmSync } from "node:fs";
import { get as getHttp } from "node:http";
import { get as getHttps } from "node:https";
import { type AddressInfo, createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { runShell } from "../../process/run-shell.ts";
import type { ServedSite } from "./serve-folder.ts";

const POLL_MS = 100;
const PROBE_MS = 2000;
/** What a proxy says while the server behind it starts. */
const NOT_READY = [502, 503, 504];

interface DevServer {
  start: string;
  url: string;
  cwd: string;
  logFile: string;
  timeoutSeconds: number;
  signal: AbortSignal | undefined;
}

async function freePort(): Promise<string> {
  const server = createServer();
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return String(port);
}

/** The status that `url` answers with. A dev server's certificate is its own, so any will do. */
function statusAt(url: string): Promise<number | undefined> {
  const get = url.startsWith("https:") ? getHttps : getHttp;
  const options = {
    agent: false,
    rejectUnauthorized: false,
    signal: AbortSignal.timeout(PROBE_MS),
  };
  return new Promise((resolve) => {
    get(url, options, (response) => {
      resolve(response.statusCode);
      response.destroy();
    }).on("error", () => resolve(undefined));
  });
}

/** Starts a dev server and waits for its answer. Its process tree ends with `close`, or with us. */
export async function startDevServer(server: DevServer): Promise<ServedSite> {
  const { cwd, logFile, timeoutSeconds, signal } = server;
  const port = server.url.includes("{port}") ? await freePort() : undefined;
  const withPort = (text: string): string => (port ? text.replaceAll("{port}", port) : text);
  const [start, url] = [withPort(server.start), withPort(server.url)];

  if (await statusAt(url)) {
    throw new WavegateError("port-unavailable", `Another server already answers at ${url}.`, {
      hint: 'It may show other code. Stop it, or write {port} in "start" and "url" to take a free port.',
    });
  }

  const stop = new AbortController();
  let hasEnded = false;
  const ended = runShell(start, {
    cwd,
    logFile,
    timeoutMs: Number.POSITIVE_INFINITY,
    // BROWSER=none keeps a dev server from opening a window.
    env: { BROWSER: "none", ...(port && { PORT: port }) },
    signal: stop.signal,
  }).finally(() => {
    hasEnded = true;
    // Nothing has masked the secrets in it.
    rmSync(logFile, { force: true });
  });
  const close = async (): Promise<void> => {
    stop.abort();
    await ended;
  };

  const deadline = Date.now() + timeoutSeconds * 1000;
  while (!hasEnded && !signal?.aborted && Date.now() < deadline) {
    const status = await statusAt(url);
    if (status && !NOT_READY.includes(status) && !hasEnded) return { url, close };
    await sleep(POLL_MS);
  }

  await close();
  const { exitCode, tail } = await ended;
  const what =
    exitCode === null
      ? `did not answer at ${url} within ${timeoutSeconds} s`
      : `ended with exit ${exitCode} before it answered at ${url}`;
  throw new WavegateError("no-server", `"${start}" ${what}.\n${tail.slice(-2000)}`.trim(), {
    hint: 'The command must stay in the foreground and serve "url". A slow one needs a higher "timeout".',
  });
}
