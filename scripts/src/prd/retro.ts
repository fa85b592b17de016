import type { SessionConfig } from "../config/session-config.ts";
import { WavegateError } from "../errors/wavegate-error.ts";
import { readHistory } from "../learning/history.ts";
import { percent } from "../learning/rates.ts";
import type { SessionRecord } from "../learning/session-record.ts";
import { filterSessions } from "../learning/sessions/filter.ts";
import { type SessionStats, sessionStats } from "../learning/sessions/stats.ts";
import { type Advice, surfaceLearnings } from "../learning/surface.ts";
import { codeSpan } from "../text/markdown.ts";
import { listDocuments, writeDraft } from "./documents.ts";
import { templateOf } from "./kinds.ts";

const MAX_LISTED = 5;

type Tally = { name: string; count: number }[];

export interface RetroFacts {
  from: string;
  until: string;
  stats: SessionStats;
  /** The same number of sessions just before these, for comparison. */
  before: SessionStats | null;
  failing_checks: Tally;
  failing_tasks: Tally;
  carried_over: Tally;
  refused_paths: Tally;
  busiest_files: Tally;
  learnings: Advice[];
  skipped_lines: number;
}

const ifKnown = (value: number | null, show: (known: number) => string): string =>
  value === null ? "not recorded" : show(value);

const FIGURES: Record<string, (stats: SessionStats) => string> = {
  Sessions: ({ total }) => `${total}`,
  Abandoned: ({ by_outcome }) => `${by_outcome.abandoned ?? 0}`,
  Completed: ({ completion_rate }) => ifKnown(completion_rate, percent),
  "Carried over": ({ carryover_rate }) => ifKnown(carryover_rate, percent),
  "Gate runs that passed": ({ gate_pass_rate, gate_runs }) =>
    ifKnown(gate_pass_rate, (rate) => `${percent(rate)} of ${gate_runs}`),
  "Median length": ({ duration_seconds }) =>
    ifKnown(duration_seconds.median, (seconds) => `${Math.round(seconds / 60)} min`),
  "Files changed": ({ files_changed }) => `${files_changed}`,
  Tokens: ({ tokens }) => ifKnown(tokens, String),
  Cost: ({ cost_usd }) => ifKnown(cost_usd, (cost) => `$${cost.toFixed(2)}`),
};

function mostFrequent(names: readonly string[]): Tally {
  const counts = new Map<string, number>();
  for (const name of names) counts.set(name, (counts.get(name) ?? 0) + 1);
  return [...counts]
    .map(([name, count]) => ({ name, count }))
    .sort((a, b) => b.count - a.count)
    .slice(0, MAX_LISTED);
}

function sinceLastRetro(
  root: string,
  config: SessionConfig,
  sessions: readonly SessionRecord[],
): SessionRecord[] {
  const ends = listDocuments(root, config["plan-retro-location"]).map(
    ({ data }) => Date.parse(String(data.until)) || 0,
  );
  const covered = Math.max(0, ...ends);
  return sessions.filter(({ completed_at }) => Date.parse(completed_at) > covered);
}

/** The numbers of the sessions from `since` on, or else of those that no retro covers. */
function readRetroFacts(root: string, config: SessionConfig, since?: string): RetroFacts {
  const { sessions: all, skipped } = readHistory(root);
  const sessions = since
    ? filterSessions(all, { since }, Date.now())
    : sinceLastRetro(root, config, all);
  const first = sessions[0];
  const last = sessions.at(-1);
  if (!first || !last) {
    const period = all.length === 0 ? "here yet" : `since ${since ?? "the last retro"}`;
    throw new WavegateError(
      "no-history",
      `No session has been recorded ${period}, so there are no numbers.`,
      {
        hint:
          all.length === 0
            ? "Hold one with /session, and end it with /close."
            : "Look further back with --since 30d.",
      },
    );
  }

  const earlier = all.slice(0, all.indexOf(first)).slice(-sessions.length);
  const tasks = sessions.flatMap((session) => session.tasks);
  const gates = sessions
    .flatMap((session) => session.gates)
    .filter(({ variant }) => variant !== "baseline");

  return {
    from: first.started_at,
    until: last.completed_at,
    stats: sessionStats(sessions),
    before: earlier.length > 0 ? sessionStats(earlier) : null,
    failing_checks: mostFrequent(gates.flatMap(({ failed_checks }) => failed_checks)),
    failing_tasks: mostFrequent(
      tasks.flatMap(({ title, failures }) => Array.from({ length: failures }, () => title)),
    ),
    carried_over: mostFrequent(
      sessions.flatMap(({ carryover }) => carryover.map(({ title }) => title)),
    ),
    refused_paths: mostFrequent(tasks.flatMap(({ refused_paths }) => refused_paths)),
    busiest_files: mostFrequent(sessions.flatMap(({ files }) => files)).filter(
      ({ count }) => count > 1,
    ),
    learnings: surfaceLearnings(root, config, Date.now()),
    skipped_lines: skipped,
  };
}

function renderNumbers(facts: RetroFacts): string {
  const periods = [facts.stats, ...(facts.before ? [facts.before] : [])];
  const header = ["Figure", "These sessions", "Those before"].slice(0, periods.length + 1);
  const rows = Object.entries(FIGURES).map(([name, show]) => [name, ...periods.map(show)]);
  const table = [header, header.map(() => "---"), ...rows].map(
    (cells) => `| ${cells.join(" | ")} |`,
  );

  const tallies = Object.entries({
    "Checks that failed": facts.failing_checks,
    "Tasks that failed": facts.failing_tasks,
    "Carried over": facts.carried_over,
    "Writes that were refused": facts.refused_paths,
    "Files that several sessions changed": facts.busiest_files,
  });
  const lists = tallies
    .filter(([, tally]) => tally.length > 0)
    .map(([label, tally]) => {
      const entries = tally.map(({ name, count }) => `${codeSpan(name)} (${count})`);
      return `- ${label}: ${entries.join(", ")}`;
    });

  return [table.join("\n"), lists.join("\n")].filter(Boolean).join("\n\n");
}

/** Starts a retro with its numbers filled in. */
export function writeRetro(
  root: string,
  config: SessionConfig,
  since?: string,
): RetroFacts & { file: string } {
  const facts = readRetroFacts(root, config, since);
  const file = writeDraft(root, config["plan-retro-location"], {
    kind: "retro",
    title: `Retro ${facts.from.slice(0, 10)} to ${facts.until.slice(0, 10)}`,
    data: { until: facts.until },
    body: templateOf("retro").replace("{{numbers}}", () => renderNumbers(facts)),
  });

  return { file, ...facts };
}
