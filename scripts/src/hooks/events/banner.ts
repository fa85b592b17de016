import { readKeys } from "../../config/read-keys.ts";
import { loadGuardPolicy } from "../../guard/policy.ts";
import { pluginVersion } from "../../process/plugin.ts";
import { readResources } from "../../session/overview/resources.ts";
import { count, oneLine } from "../../text/phrases.ts";

/**
 * session-orchestrator's switches. They have no effect here, and a user who sets one is told so.
 */
const UNREAD_SWITCHES = ["SO_HOOK_PROFILE", "SO_DISABLED_HOOKS"];

function hostResources(root: string): string[] {
  const config = readKeys(root, ["enable-host-banner", "resource-thresholds"]);
  if (!config["enable-host-banner"]) return [];

  const { verdict, ram_available_gb, ram_total_gb, cores, cpu_load_pct } = readResources(
    config["resource-thresholds"],
  );
  const state = { ok: "", warn: " (busy)", critical: " (overloaded)" }[verdict];
  const memory = `${ram_available_gb} of ${ram_total_gb} GB available`;
  const load = `${count(cores, "core")} at ${cpu_load_pct}%`;
  return [`Host${state}: ${memory}, ${load}.`];
}

/** The one line that the user sees when a conversation starts. */
export function banner(root: string, news: string): string {
  const unread = UNREAD_SWITCHES.filter((name) => process.env[name]).map(
    (name) => `${name} is not read.`,
  );
  const parts = [
    `Wavegate ${pluginVersion()}: ${news}`,
    ...hostResources(root),
    ...loadGuardPolicy(root).warnings,
  ];

  return oneLine([...parts, ...unread].join(" "));
}
