import type { SessionEvent } from "../../engine/events.ts";
import type { SessionState } from "../../engine/state.ts";
import { readResources } from "../overview/resources.ts";

const AGENT_LIMITS = { ok: null, warn: 4, critical: 2 };

/** Measures how many agents the machine has room for. Returns an event only if that has changed. */
export function measureRoom({ pinned: { config }, room, approved }: SessionState): SessionEvent[] {
  if (!config["resource-awareness"]) return [];

  // Before approval, CPU load comes from the session's own baseline, which ends before any writer
  // starts.
  const ignoredLoad = approved ? {} : { "cpu-load-max-pct": Number.POSITIVE_INFINITY };
  const { verdict } = readResources({ ...config["resource-thresholds"], ...ignoredLoad });
  const agents = AGENT_LIMITS[verdict];
  return agents === room ? [] : [{ type: "room-measured", agents }];
}
