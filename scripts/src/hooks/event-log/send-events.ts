import { createHmac } from "node:crypto";
import { rmSync } from "node:fs";
import { basename } from "node:path";
import { openRequest } from "../../network/open-request.ts";
import { readIfPresent } from "../../store/files.ts";
import type { JsonObject } from "../../store/json-values.ts";
import { parseObject } from "../../store/json-values.ts";
import { statePath } from "../../store/layout.ts";
import { tryLock } from "../../store/lock.ts";
import { configuredWebhook, queuedEvents, type Webhook } from "./webhook-queue.ts";

const TIMEOUT_MS = 5000;
const MOST_QUEUED = 1000;

/** Posts one event. False if it should be sent again later. */
async function post(
  { url, secret, isLegacy }: Webhook,
  id: string,
  record: JsonObject,
): Promise<boolean> {
  const { event, ...payload } = record;
  const body = JSON.stringify({
    event_type: event,
    source: isLegacy ? "session-orchestrator" : "wavegate",
    payload,
  });

  const headers = {
    "content-type": "application/json",
    "x-wavegate-delivery": id,
    "x-wavegate-signature-256": `sha256=${createHmac("sha256", secret).update(body).digest("hex")}`,
    ...(isLegacy && { authorization: `Bearer ${secret}` }),
  };

  try {
    const signal = AbortSignal.timeout(TIMEOUT_MS);
    const reply = await openRequest({ method: "POST", url: new URL(url), headers, body }, signal);
    reply.destroy();

    const { statusCode = 500 } = reply;
    return statusCode < 500 && statusCode !== 429;
  } catch {
    return false;
  }
}

async function sendAll(webhook: Webhook, files: readonly string[]): Promise<boolean> {
  for (const file of files.slice(0, -MOST_QUEUED)) rmSync(file, { force: true });
  for (const file of files.slice(-MOST_QUEUED)) {
    const record = parseObject(readIfPresent(file) ?? "");
    if (record && !(await post(webhook, basename(file, ".jsonl"), record))) return false;
    rmSync(file, { force: true });
  }
  return true;
}

/** Sends the queue in order. What the receiver cannot take now waits for the next event. */
export async function sendEvents(root: string): Promise<undefined> {
  const webhook = configuredWebhook();
  // Check the queue again after releasing the lock: a sender that started meanwhile found the lock
  // taken and exited, leaving its event to this one.
  while (webhook && queuedEvents(root).length > 0) {
    const release = await tryLock(statePath(root, "locks", "webhook"));
    if (!release) return;

    const sentAll = await sendAll(webhook, queuedEvents(root)).finally(release);
    if (!sentAll) return;
  }
}
