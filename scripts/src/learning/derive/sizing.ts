import { SESSION_TYPES } from "../../config/session-config.ts";
import { count } from "../../text/phrases.ts";
import { percent, sum } from "../rates.ts";
import type { SessionRecord } from "../session-record.ts";
import { type DerivedLesson, MIN_SUPPORT, type Sessions, withEvidence } from "./derived-lesson.ts";

/** The share of its plan that a session must finish to have gone well. */
const WENT_WELL = 0.8;
/** How much less must be finished with wider waves before a limit is advised. */
const CLEARLY_WORSE = 0.2;
const MIN_SESSIONS_PER_SIDE = 2;

const widestWave = ({ waves }: SessionRecord): number =>
  Math.max(0, ...waves.map(({ agent_count }) => agent_count));

/** The share of the plan that was finished; failing that, of the agents that finished. */
function success({ effectiveness, agent_summary }: SessionRecord): number {
  return (
    effectiveness.completion_rate ?? agent_summary.complete / sum(Object.values(agent_summary))
  );
}

const meanSuccess = (sessions: Sessions): number => sum(sessions.map(success)) / sessions.length;

interface SizeLimit {
  size: number;
  /** The mean success of the sessions whose waves stayed within the size, and of the others. */
  within: number;
  above: number;
}

/** The wave size above which sessions did clearly worse, if any. The largest drop wins. */
function limitOf(sessions: Sessions): SizeLimit | undefined {
  const limits: SizeLimit[] = [];
  for (const size of new Set(sessions.map(widestWave))) {
    const small = sessions.filter((session) => widestWave(session) <= size);
    const large = sessions.filter((session) => widestWave(session) > size);
    if (Math.min(small.length, large.length) < MIN_SESSIONS_PER_SIDE) continue;

    limits.push({ size, within: meanSuccess(small), above: meanSuccess(large) });
  }

  const drop = ({ within, above }: SizeLimit): number => within - above;
  return limits
    .filter((limit) => limit.within >= WENT_WELL && drop(limit) >= CLEARLY_WORSE)
    .sort((a, b) => drop(b) - drop(a) || b.size - a.size)[0];
}

function sizingOf(type: string, sessions: SessionRecord[]): DerivedLesson[] {
  const lesson = { type: "effective-sizing", subject: `${type}-session-sizing` };
  const limit = limitOf(sessions);
  if (limit) {
    const { size, within, above } = limit;
    const insight = `In ${type} sessions, run at most ${count(size, "agent")} at once: wider waves finished less.`;
    const seen = `${percent(within)} was finished with up to ${size} and ${percent(above)} with more`;
    return [withEvidence({ ...lesson, insight, wave_size: size }, seen, sessions, sessions.length)];
  }

  // That small waves went well is no reason to keep them small, so this lesson sets no `wave_size`.
  const good = sessions.filter((session) => success(session) >= WENT_WELL);
  if (good.length < MIN_SUPPORT || meanSuccess(sessions) < WENT_WELL) return [];

  const widest = Math.max(...good.map(widestWave));
  const insight = `In ${type} sessions, waves of up to ${count(widest, "agent")} have gone well.`;
  const seen = `At least ${percent(WENT_WELL)} was finished`;
  return [withEvidence({ ...lesson, insight }, seen, good, sessions.length)];
}

/** How wide a wave can be for each type of session. */
export function effectiveSizes(sessions: Sessions): DerivedLesson[] {
  const usable = sessions.filter(
    (one) => one.outcome === "closed" && widestWave(one) > 0 && !Number.isNaN(success(one)),
  );
  return SESSION_TYPES.flatMap((type) =>
    sizingOf(
      type,
      usable.filter(({ session_type }) => session_type === type),
    ),
  );
}
