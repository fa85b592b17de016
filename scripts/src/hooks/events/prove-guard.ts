import { execFile } from "node:child_process";
import { resolve } from "node:path";
import { pluginPath } from "../../process/plugin.ts";

/** A folder that does not exist, so that no project's policy applies and nothing is logged. */
const NOWHERE = resolve("/wavegate-self-check");
const TIME_LIMIT_MS = 30_000;

/** One call for each of the guard's two bundles. They are only judged, never run. */
const PROBES = [
  { tool_name: "Bash", tool_input: { command: "git reset --hard" } },
  { tool_name: "Write", tool_input: { file_path: ".orchestrator/state/allowances/any.txt" } },
];

/** Sends a call through the hook as the host would, in a process of its own, since it may crash. */
function isRefused(probe: object, renewCache: boolean): Promise<boolean> {
  const env = Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^(WAVEGATE_|CLAUDE_PROJECT|PLUGIN_)/.test(name),
    ),
  );
  const payload = { ...probe, hook_event_name: "PreToolUse", cwd: NOWHERE, renewCache };

  return new Promise((settle) => {
    const hook = execFile(
      process.execPath,
      [pluginPath("hooks", "run.cjs")],
      { env, timeout: TIME_LIMIT_MS },
      (error, stdout) => settle(!error && stdout.includes('"permissionDecision":"deny"')),
    );
    // A hook that crashes does not read its input.
    hook.stdin?.on("error", () => {}).end(JSON.stringify(payload));
  });
}

async function refusesAfterRepair(probe: object): Promise<boolean> {
  if (await isRefused(probe, false)) return true;
  await isRefused(probe, true);
  return isRefused(probe, false);
}

/**
 * Proves that the guard still refuses, renewing its code caches if it does not. The host runs a
 * tool whose hook has crashed, so nobody would notice otherwise. Returns a warning for the user.
 */
export async function proveGuard(): Promise<string | undefined> {
  const results = await Promise.all(PROBES.map(refusesAfterRepair));
  if (results.every(Boolean)) return undefined;
  return `Wavegate's guard is NOT working: under Node ${process.version} it failed to refuse a test call, so commands run unchecked. Reinstall the plugin, or use another version of Node.`;
}
