import { randomUUID } from "node:crypto";
import type { DateLike } from "../text/days.ts";
import {
  isoTime,
  LEARNING_VERSION,
  type Learning,
  type Lesson,
  NEW_CONFIDENCE,
} from "./learning.ts";

/** How much a learning's confidence changes when it is confirmed or contradicted. */
const CONFIRMED = 0.15;
const CONTRADICTED = -0.2;
const SHOWN_ABOVE = 0.3;

export interface LearningClock {
  now: DateLike;
  expiryDays: number;
}

/**
 * Changes the confidence, within 0 to 1. It is rounded, so that ten losses of 0.05 take 0.5 to
 * exactly 0.
 */
export function shiftConfidence(learning: Learning, change: number): Learning {
  const confidence = Math.round((learning.confidence + change) * 1e6) / 1e6;
  return { ...learning, confidence: Math.min(1, Math.max(0, confidence)) };
}

export function newLearning(
  lesson: Lesson,
  sourceSession: string,
  { now, expiryDays }: LearningClock,
): Learning {
  return {
    schema_version: LEARNING_VERSION,
    id: randomUUID(),
    ...lesson,
    confidence: NEW_CONFIDENCE,
    source_session: sourceSession,
    created_at: isoTime(now),
    expires_at: isoTime(now, expiryDays),
  };
}

export function confirmed(learning: Learning, { now, expiryDays }: LearningClock): Learning {
  // Confirming never brings the expiry forward.
  const renewed = Date.parse(isoTime(now, expiryDays));
  const expiry = isoTime(Math.max(renewed, Date.parse(learning.expires_at)));
  return { ...shiftConfidence(learning, CONFIRMED), expires_at: expiry, updated_at: isoTime(now) };
}

export function contradicted(learning: Learning, { now }: LearningClock): Learning {
  return { ...shiftConfidence(learning, CONTRADICTED), updated_at: isoTime(now) };
}

export type Standing = "active" | "weak" | "expired" | "faded";

/** Only an active learning is shown or acted on. Expired and faded ones go to the archive. */
export function standingOf({ confidence, expires_at }: Learning, now: DateLike): Standing {
  if (expires_at <= isoTime(now)) return "expired";
  if (confidence <= 0) return "faded";
  return confidence > SHOWN_ABOVE ? "active" : "weak";
}
