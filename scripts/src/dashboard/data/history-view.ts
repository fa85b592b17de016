import type { History } from "../../learning/history.ts";
import { sum } from "../../learning/rates.ts";
import type { SessionRecord } from "../../learning/session-record.ts";
import { searchable } from "../../learning/sessions/filter.ts";
import { sessionStats } from "../../learning/sessions/stats.ts";
import type { HistoryRow, HistoryView, Series } from "../views.ts";

/** More points could not be told apart on a chart. */
const MOST_POINTS = 60;

function seriesOf(sessions: readonly SessionRecord[]): Series {
  const group = Math.max(1, Math.ceil(sessions.length / MOST_POINTS));
  const groups = Array.from({ length: Math.ceil(sessions.length / group) }, (_, at) =>
    sessions.slice(at * group, (at + 1) * group),
  );

  const means = (read: (session: SessionRecord) => number | null | undefined): (number | null)[] =>
    groups.map((members) => {
      const known = members.map(read).filter((value) => typeof value === "number");
      return known.length > 0 ? sum(known) / known.length : null;
    });

  return {
    group,
    time: means(({ completed_at }) => Date.parse(completed_at) / 1000).map(Number),
    completion: means(({ effectiveness }) => effectiveness.completion_rate),
    // An old record with no end has a duration of 0.
    duration: means(({ duration_seconds }) => duration_seconds || null),
    cost: means(({ usage }) => usage?.cost_usd),
  };
}

function rowOf(session: SessionRecord): HistoryRow {
  const { session_id, session_type, outcome, goal, started_at, duration_seconds } = session;
  return {
    session_id,
    session_type,
    outcome,
    goal,
    started_at,
    duration_seconds,
    completion_rate: session.effectiveness.completion_rate,
    cost_usd: session.usage?.cost_usd ?? null,
    words: [...new Set(searchable(session).split(/\s+/))].join(" "),
  };
}

export function historyView({ sessions, skipped }: History): HistoryView {
  return {
    stats: sessionStats(sessions),
    series: seriesOf(sessions),
    rows: sessions.map(rowOf).reverse(),
    skipped,
  };
}
