import { renameSync, rmSync, statSync } from "node:fs";
import { type KeyReader, keyReader } from "../../config/read-keys.ts";
import type { SessionConfig } from "../../config/session-config.ts";
import { maskCommand } from "../../secrets/mask-command.ts";
import { listIfPresent } from "../../store/files.ts";
import { appendJsonLines } from "../../store/json-lines.ts";
import { ensureStateDir, statePath } from "../../store/layout.ts";
import { bestEffort } from "../best-effort.ts";
import type { HookContext } from "../context.ts";
import type { Payload } from "../payload.ts";
import { queueForWebhook } from "./webhook-queue.ts";

const EVENT_VERSION = 1;
const LOG = "events.jsonl";
const BACKUP = /^events\.\d+-\d+\.jsonl$/;

type Details = Record<string, string | number | string[] | undefined>;

/** Backups are named by time, so that rotating is one rename and needs no lock. */
function rotateIfFull(root: string, rotation: SessionConfig["events-rotation"]): void {
  const size = statSync(statePath(root, LOG), { throwIfNoEntry: false })?.size ?? 0;
  if (!rotation.enabled || size < Math.max(1, rotation["max-size-mb"]) * 1024 * 1024) return;
  renameSync(statePath(root, LOG), statePath(root, `events.${Date.now()}-${process.pid}.jsonl`));
  const backups = listIfPresent(statePath(root)).filter((name) => BACKUP.test(name));
  for (const name of backups.sort().reverse().slice(rotation["max-backups"])) {
    rmSync(statePath(root, name), { force: true });
  }
}

/**
 * Adds `orchestrator.<name>` to the repository's event log, and queues it for the webhook. It never
 * throws.
 */
export function logEvent(
  { root, inRepo, bound }: HookContext,
  payload: Payload,
  name: string,
  details: Details = {},
  readConfig: KeyReader = keyReader(root),
): void {
  if (!inRepo) return;

  const masked = Object.entries(details).map(([key, value]) => [
    key,
    typeof value === "string" ? maskCommand(value) : value,
  ]);
  const record = {
    timestamp: new Date().toISOString(),
    event: `orchestrator.${name}`,
    v: EVENT_VERSION,
    session_id: payload.conversation,
    session: bound?.session.id,
    agent_id: payload.agent,
    ...Object.fromEntries(masked),
  };

  bestEffort(() => queueForWebhook(root, record));
  const config = readConfig(["persistence", "events-rotation"]);
  if (!config.persistence) return;

  bestEffort(() => rotateIfFull(root, config["events-rotation"]));
  bestEffort(() => {
    ensureStateDir(root);
    appendJsonLines(statePath(root, LOG), [record]);
  });
}
