import { forSessionType, type SessionConfig } from "../config/session-config.ts";
import type { DateLike } from "../text/days.ts";
import { type LearningClock, shiftConfidence } from "./confidence.ts";
import { deriveLessons, MIN_SESSIONS } from "./derive/derive.ts";
import { type History, readHistory } from "./history.ts";
import { isoTime, type Learning, touchedAt } from "./learning.ts";
import { type ArchivedLearning, reviseLearnings } from "./learning-store.ts";
import { mergeLessons } from "./merge-lessons.ts";

/**
 * How many session ids a learning keeps in `settled_by`. Several, because a close may be repeated
 * after other sessions have closed.
 */
const CLOSES_REMEMBERED = 5;

export interface Learned {
  sessions: number;
  /** How many more sessions must be recorded before any learning is derived. */
  sessions_needed: number;
  skipped_lines: number;
  added: Learning[];
  confirmed: Learning[];
  archived: ArchivedLearning[];
}

export function clockOf(config: SessionConfig, now: DateLike): LearningClock {
  return { now, expiryDays: forSessionType(config["learning-expiry-days"]) };
}

function learn(
  root: string,
  history: History,
  clock: LearningClock,
  decay: (learning: Learning) => Learning,
): Promise<Learned> {
  const derived = deriveLessons(history.sessions);
  return reviseLearnings(root, clock.now, (stored) => {
    const { learnings, added, confirmed } = mergeLessons(stored, derived, clock);
    const result = {
      sessions: history.sessions.length,
      sessions_needed: Math.max(0, MIN_SESSIONS - history.sessions.length),
      skipped_lines: history.skipped + stored.unreadable.length,
      added,
      confirmed,
    };

    return { learnings: learnings.map(decay), result };
  });
}

/** Derives learnings from the history, and archives the expired and faded ones. Nothing decays. */
export function analyzeHistory(
  root: string,
  config: SessionConfig,
  now: DateLike,
): Promise<Learned> {
  return learn(root, readHistory(root), clockOf(config, now), (learning) => learning);
}

/**
 * Like `analyzeHistory`, but each learning that the session did not touch also loses confidence.
 * Call it once the session's record is saved. Repeating it for a session changes nothing. Returns
 * undefined with `persistence: false`.
 */
export async function learnAtClose(
  root: string,
  config: SessionConfig,
  sessionId: string,
  now: DateLike,
): Promise<Learned | undefined> {
  if (!config.persistence) return undefined;

  const history = readHistory(root);
  const startedAt =
    history.sessions.find(({ session_id }) => session_id === sessionId)?.started_at ?? isoTime(now);

  return learn(root, history, clockOf(config, now), (learning) => {
    const { settled_by: earlier = [] } = learning;
    if (earlier.includes(sessionId) || touchedAt(learning) >= startedAt) return learning;
    const decayed = shiftConfidence(learning, -config["learning-decay-rate"]);
    return { ...decayed, settled_by: [...earlier, sessionId].slice(-CLOSES_REMEMBERED) };
  });
}
