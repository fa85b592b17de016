import type { ServerResponse } from "node:http";
import type { DataSource } from "./data/source.ts";

const POLL_MS = 250;

/**
 * Sends the page an event whenever the data has changed. It polls, because a file watcher misses
 * folders that do not exist yet and fails on network and container file systems. Each poll costs a
 * few `stat` calls.
 */
export function streamChanges(source: DataSource, response: ServerResponse): void {
  let last = "";

  const poll = (): void => {
    try {
      const stamps = JSON.stringify(source.stamps());
      if (stamps !== last) response.write(`retry: 1000\ndata: ${stamps}\n\n`);
      last = stamps;
    } catch {
      // The page connects again, and shows that it is cut off until then.
      response.end();
    }
  };

  const timer = setInterval(poll, POLL_MS);
  response.on("close", () => clearInterval(timer));
  poll();
}
