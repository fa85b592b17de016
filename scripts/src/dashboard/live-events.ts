import type { ServerResponse } from "node:http";
import type { DataSource } from "./data/source.ts";

const LOOK_MS = 250;

/**
 * Tells a page whenever the data has changed. It polls, because a watcher misses folders that do not exist yet, and
 * network and container file systems. A look costs a few `stat` calls.
 */
export function streamChanges(source: DataSource, response: ServerResponse): void {
  let last = "";

  const look = (): void => {
    try {
      const stamps = JSON.stringify(source.stamps());
      if (stamps !== last) response.write(`retry: 1000\ndata: ${stamps}\n\n`);
      last = stamps;
    } catch {
      // The page connects again, and shows that it is cut off until then.
      response.end();
    }
  };

  const timer = setInterval(look, LOOK_MS);
  response.on("close", () => clearInterval(timer));
  look();
}
