import { SESSION_TYPES } from "../../config/session-config.ts";
import { count } from "../../text/phrases.ts";
import { percent, sum } from "../rates.ts";
import type { SessionRecord } from "../session-record.ts";
import { type DerivedLesson, finding, LEAST_SUPPORT, type Sessions } from "./derived-lesson.ts";

const WENT_WELL = 0.8;
const CLEARLY_WORSE = 0.2;
const LEAST_ON_EACH_SIDE = 2;

const widestWave = ({ waves }: SessionRecord): number =>
  Math.max(0, ...waves.map(({ agent_count }) => agent_count));

/** The share of the plan that was finished; failing that, of the agents that finished. */
function success({ effectiveness, agent_summary }: SessionRecord): number {
  return (
    effectiveness.completion_rate ?? agent_summary.complete / sum(Object.values(agent_summary))
  );
}

const meanSuccess = (sessions: Sessions): number => sum(sessions.map(success)) / sessions.length;

/** The size above which sessions did clearly worse, where there is one. */
function limitOf(sessions: Sessions): { size: number; within: number; above: number } | undefined {
  return [...new Set(sessions.map(widestWave))]
    .flatMap((size) => {
      const small = sessions.filter((session) => widestWave(session) <= size);
      const large = sessions.filter((session) => widestWave(session) > size);
      if (Math.min(small.length, large.length) < LEAST_ON_EACH_SIDE) return [];
      return { size, within: meanSuccess(small), above: meanSuccess(large) };
    })
    .filter(({ within, above }) => within >= WENT_WELL && within - above >= CLEARLY_WORSE)
    .sort((a, b) => a.above - a.within - (b.above - b.within) || b.size - a.size)[0];
}

function sizingOf(type: string, sessions: SessionRecord[]): DerivedLesson[] {
  const lesson = { type: "effective-sizing", subject: `${type}-session-sizing` };
  const limit = limitOf(sessions);
  if (limit) {
    const { size, within, above } = limit;
    const insight = `In ${type} sessions, run at most ${count(size, "agent")} at once: wider waves finished less.`;
    const seen = `${percent(within)} was finished with up to ${size} and ${percent(above)} with more`;
    return [finding({ ...lesson, insight, wave_size: size }, seen, sessions, sessions.length)];
  }

  // Small waves that went well are no reason to keep them small, so this one sets no limit.
  const good = sessions.filter((session) => success(session) >= WENT_WELL);
  if (good.length < LEAST_SUPPORT || meanSuccess(sessions) < WENT_WELL) return [];

  const insight = `In ${type} sessions, waves of up to ${count(Math.max(...good.map(widestWave)), "agent")} have gone well.`;
  return [
    finding(
      { ...lesson, insight },
      `At least ${percent(WENT_WELL)} was finished`,
      good,
      sessions.length,
    ),
  ];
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
