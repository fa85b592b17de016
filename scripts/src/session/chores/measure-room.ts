import type { SessionEvent } from "../../engine/events.ts";
import type { SessionState } from "../../engine/state.ts";
import { readResources } from "../overview/resources.ts";

const ROOM = { ok: null, warn: 4, critical: 2 };

/** How many agents the machine has room for in the next wave, where that has changed. */
export function measureRoom({ pinned: { config }, room, approved }: SessionState): SessionEvent[] {
  if (!config["resource-awareness"]) return [];
  // Before the first wave the load is the session's own baseline, which ends before any writer starts.
  const ignoredLoad = approved ? {} : { "cpu-load-max-pct": Number.POSITIVE_INFINITY };
  const agents = ROOM[readResources({ ...config["resource-thresholds"], ...ignoredLoad }).verdict];
  return agents === room ? [] : [{ type: "room-measured", agents }];
}
