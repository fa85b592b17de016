import { pluginPath } from "../../process/plugin.ts";
import { startDetached } from "../../process/start-detached.ts";
import { queuedEvents, SEND_EVENT } from "./webhook-queue.ts";

/** Sends the queue from a detached process, which delays no hook and outlives the editor. */
export function startSender(root: string): void {
  if (queuedEvents(root).length === 0) return;

  startDetached(pluginPath("hooks", "run.cjs"), [], {
    env: { ...process.env, CLAUDE_PROJECT_DIR: root },
    input: JSON.stringify({ hook_event_name: SEND_EVENT, cwd: root }),
  });
}
