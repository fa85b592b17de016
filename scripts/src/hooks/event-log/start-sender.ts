import { spawn } from "node:child_process";
import { pluginPath } from "../../process/plugin.ts";
import { queuedEvents, SEND_EVENT } from "./webhook-queue.ts";

/** Leaves the queue to a process that no one waits for, and that outlives the client. */
export function startSender(root: string): void {
  if (queuedEvents(root).length === 0) return;
  const sender = spawn(process.execPath, [pluginPath("hooks", "run.cjs")], {
    detached: true,
    windowsHide: true,
    stdio: ["pipe", "ignore", "ignore"],
    env: { ...process.env, CLAUDE_PROJECT_DIR: root },
  });
  sender.on("error", () => {}).unref();
  sender.stdin.on("error", () => {}).end(JSON.stringify({ hook_event_name: SEND_EVENT, cwd: root }));
}
