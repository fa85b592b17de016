import { gateVerdicts } from "../rates.ts";
import type { SessionRecord } from "../session-record.ts";

const FIGURES = {
  duration_seconds: (session) => session.duration_seconds,
  waves: (session) => session.total_waves,
  agents: (session) => session.total_agents,
  files_changed: (session) => session.total_files_changed,
  completion_rate: (session) => session.effectiveness.completion_rate,
  carryover: (session) => session.effectiveness.carryover,
  gate_failures: (session) => gateVerdicts(session).filter((passed) => !passed).length,
  tokens: (session) => session.usage?.tokens ?? null,
  cost_usd: (session) => session.usage?.cost_usd ?? null,
} satisfies Record<string, (session: SessionRecord) => number | null>;

export type Figures = Record<keyof typeof FIGURES, number | null>;
export type SessionSummary = Pick<
  SessionRecord,
  "session_id" | "session_type" | "outcome" | "goal" | "started_at"
> &
  Figures;

export interface Comparison {
  from: SessionSummary;
  to: SessionSummary;
  /** `to` less `from`; null where one of them is unknown. */
  change: Figures;
  files: { both: string[]; only_from: string[]; only_to: string[] };
}

function eachFigure(
  compute: (read: (session: SessionRecord) => number | null) => number | null,
): Figures {
  return Object.fromEntries(
    Object.entries(FIGURES).map(([name, read]) => [name, compute(read)]),
  ) as Figures;
}

export function summariseRecord(session: SessionRecord): SessionSummary {
  const { session_id, session_type, outcome, goal, started_at } = session;
  return {
    session_id,
    session_type,
    outcome,
    goal,
    started_at,
    ...eachFigure((read) => read(session)),
  };
}

export function compareSessions(from: SessionRecord, to: SessionRecord): Comparison {
  const earlier = new Set(from.files);
  const later = new Set(to.files);
  return {
    from: summariseRecord(from),
    to: summariseRecord(to),
    change: eachFigure((read) => {
      const before = read(from);
      const after = read(to);
      return before === null || after === null ? null : Math.round((after - before) * 1e4) / 1e4;
    }),
    files: {
      both: from.files.filter((file) => later.has(file)),
      only_from: from.files.filter((file) => !later.has(file)),
      only_to: to.files.filter((file) => !earlier.has(file)),
    },
  };
}
