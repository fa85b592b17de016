import { join } from "node:path";
import { listIfPresent, writeAtomic } from "../../store/files.ts";
import type { JsonObject } from "../../store/json-values.ts";
import { ensureStateDir, statePath } from "../../store/layout.ts";

const QUEUE = "webhook";
/** The event with which a hook starts the sender. No host sends it. */
export const SEND_EVENT = "WavegateSendEvents";

export interface Webhook {
  url: string;
  secret: string;
  /** Set up for session-orchestrator, whose receivers want the secret as a bearer token. */
  isLegacy: boolean;
}

/**
 * Only the environment can name a webhook, never Session Config, which comes with a cloned
 * repository.
 */
export function configuredWebhook(): Webhook | undefined {
  const {
    WAVEGATE_WEBHOOK_URL: url,
    WAVEGATE_WEBHOOK_SECRET: secret,
    CLANK_EVENT_URL,
    CLANK_EVENT_SECRET,
  } = process.env;
  if (url && secret) return { url, secret, isLegacy: false };
  if (!CLANK_EVENT_URL || !CLANK_EVENT_SECRET) return undefined;

  const legacyUrl = `${CLANK_EVENT_URL.replace(/\/$/, "")}/api/webhooks/events`;
  return { url: legacyUrl, secret: CLANK_EVENT_SECRET, isLegacy: true };
}

let queued = 0;

/** One file for each event, named so that they sort by time. */
export function queueForWebhook(root: string, record: JsonObject): void {
  if (!configuredWebhook()) return;
  const name = `${Date.now()}-${process.pid}-${String(queued++).padStart(4, "0")}.jsonl`;
  writeAtomic(join(ensureStateDir(root, QUEUE), name), `${JSON.stringify(record)}\n`);
}

export function queuedEvents(root: string): string[] {
  const names = listIfPresent(statePath(root, QUEUE)).filter((name) => name.endsWith(".jsonl"));
  return names.sort().map((name) => statePath(root, QUEUE, name));
}
