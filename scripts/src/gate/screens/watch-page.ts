import { setTimeout as sleep } from "node:timers/promises";
import { clip, oneLine } from "../../text/phrases.ts";
import type { BrowserPage, PageRequest } from "./playwright.ts";

const QUIET_MS = 40;
/** A request that takes longer is taken for a long poll, and is no longer waited for. */
const LONGEST_REQUEST_MS = 10_000;
const NEVER_END = ["eventsource", "websocket", "media", "ping"];

export interface PageWatch {
  /** Uncaught errors and failed requests, each once. */
  errors: Set<string>;
  noteUncaught(message: string): void;
  /** Resolves once no request has been open for a moment. */
  networkQuiet(): Promise<void>;
}

/** Messages lose the site's address, whose port may differ from run to run. */
export function watchPage(page: BrowserPage, site: string, ignore: readonly string[]): PageWatch {
  const { origin } = new URL(site);
  const errors = new Set<string>();
  const open = new Set<PageRequest>();
  let lastEvent = 0;

  const note = (message: string): void => {
    if (ignore.some((text) => message.includes(text))) return;
    errors.add(clip(oneLine(message.replaceAll(origin, "")), 400));
  };
  const noteUncaught = (message: string): void => note(`Uncaught error: ${message}`);
  const onEnd = (request: PageRequest): void => {
    if (open.delete(request)) lastEvent = Date.now();
  };

  page.on("pageerror", ({ message, stack = "" }) => {
    const place = /https?:\/\/[^\s)]+/.exec(stack.replace(message, ""))?.[0];
    noteUncaught(place ? `${message} (${place})` : message);
  });
  page.on("request", (request) => {
    if (!NEVER_END.includes(request.resourceType())) open.add(request);
  });
  page.on("requestfinished", onEnd);
  page.on("requestfailed", (request) => {
    onEnd(request);
    const why = request.failure()?.errorText;
    // The page itself cancels requests, as when it moves on to another.
    if (why !== "net::ERR_ABORTED") note(`Failed request: ${request.url()} (${why})`);
  });
  page.on("response", (response) => {
    // The browser asks for this icon though no page names it.
    if (response.status() < 400 || response.url() === `${origin}/favicon.ico`) return;
    note(`Failed request: ${response.url()} (${response.status()})`);
  });

  async function networkQuiet(): Promise<void> {
    const deadline = Date.now() + LONGEST_REQUEST_MS;
    do await sleep(QUIET_MS / 2);
    while ((open.size > 0 || Date.now() - lastEvent < QUIET_MS) && Date.now() < deadline);
    open.clear();
  }

  return { errors, noteUncaught, networkQuiet };
}
