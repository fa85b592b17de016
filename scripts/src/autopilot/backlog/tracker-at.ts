import { loadConfig } from "../../config/load-config.ts";
import type { TrackerClient } from "../../tracker/client.ts";
import { openTracker } from "../../tracker/open-tracker.ts";

/** The tracker as one working tree sees it. Local issues differ from branch to branch. */
export const trackerAt = (root: string): Promise<TrackerClient> =>
  openTracker(root, loadConfig(root).values);
