import { existsSync } from "node:fs";
import { fileNameFor, type Session, sessionPath } from "../session/journal/session-files.ts";
import { readRecord, writeRecord } from "../store/json-lines.ts";
import type { Actor } from "./actor.ts";
import type { Payload } from "./payload.ts";

const TRIP_VERSION = 1;

/** Names one attempt at a task: its agent's id, or the conversation of a headless run's process. */
export function attemptOf(
  { binding }: Extract<Actor, { kind: "worker" }>,
  { agent, conversation }: Payload,
): string {
  if (!binding) return fileNameFor(conversation);
  return fileNameFor(binding.owner ?? agent ?? conversation);
}

const tripFile = (session: Session, attempt: string): string =>
  sessionPath(session, "trips", `${attempt}.jsonl`);

export function recordTrip(session: Session, attempt: string, reason: string): void {
  writeRecord(tripFile(session, attempt), TRIP_VERSION, { reason });
}

/** Why the circuit breaker stopped an attempt, if it has. */
export function tripOf(session: Session, attempt: string): string | undefined {
  const file = tripFile(session, attempt);
  return existsSync(file) ? readRecord<{ reason: string }>(file, TRIP_VERSION)?.reason : undefined;
}
