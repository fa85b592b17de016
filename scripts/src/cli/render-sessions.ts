import { percent } from "../learning/rates.ts";
import type { SessionRecord } from "../learning/session-record.ts";
import type { SessionStats } from "../learning/sessions/stats.ts";
import type { Comparison, Figures, SessionSummary } from "../learning/sessions/summary.ts";
import { clip, count, listSome, oneLine } from "../text/phrases.ts";
import { colour, printable } from "./output.ts";

type Cell = string | number | null | undefined;

function table(rows: Cell[][]): string {
  const cells = rows.map((row) => row.map((cell) => oneLine(`${cell ?? "-"}`)));
  const widths = (cells[0] ?? []).map((_, at) =>
    cells.reduce((most, row) => Math.max(most, row[at]?.length ?? 0), 0),
  );

  return cells
    .map((row) =>
      row
        .map((cell, at) => cell.padEnd(widths[at] ?? 0))
        .join("  ")
        .trimEnd(),
    )
    .join("\n");
}

function duration(seconds: number | null): string {
  if (seconds === null) return "-";
  const minutes = Math.round(seconds / 60);
  if (seconds < 60) return `${Math.round(seconds)}s`;
  return minutes < 60 ? `${minutes}m` : `${Math.floor(minutes / 60)}h ${minutes % 60}m`;
}

const rate = (value: number | null): string => (value === null ? "-" : percent(value));
const dollars = (value: number | null | undefined): string =>
  typeof value === "number" ? `$${value.toFixed(2)}` : "-";
const minute = (time: string): string => time.slice(0, 16).replace("T", " ");
const section = (title: string, body: string): string[] =>
  body ? [`\n${colour.bold(title)}\n${body}`] : [];

export function renderList(sessions: SessionSummary[], total: number): string {
  if (total === 0) return "No sessions here. Each /close records one.";

  const rows = sessions.map((one) => [
    one.session_id,
    minute(one.started_at),
    one.session_type,
    one.outcome,
    rate(one.completion_rate),
    duration(one.duration_seconds),
    clip(one.goal, 50),
  ]);

  const more =
    total > sessions.length ? `\n${sessions.length} of ${total} shown. --limit 0 shows all.` : "";
  return (
    table([["Session", "Started (UTC)", "Type", "Outcome", "Done", "Took", "Goal"], ...rows]) + more
  );
}

export function renderSession(session: SessionRecord, commits: string[]): string {
  const { waves, tasks, gates, carryover, usage } = session;
  const facts = [
    ["Session", `${session.session_id} (${session.session_type}, ${session.outcome})`],
    ["Goal", session.goal || null],
    ["Started", `${minute(session.started_at)} UTC, took ${duration(session.duration_seconds)}`],
    ["Branch", session.branch],
    ["Commit", commits.map((id) => id.slice(0, 12)).join(", ") || null],
    ["Done", rate(session.effectiveness.completion_rate)],
    ["Files", listSome(session.files) || session.total_files_changed],
    ["Usage", usage && `${usage.tokens ?? "-"} tokens, ${dollars(usage.cost_usd)}`],
  ];

  const gateRows = gates.map(({ wave, variant, passed, duration_ms, failed_checks }) => [
    wave,
    variant,
    duration(duration_ms / 1000),
    passed ? "passed" : `failed ${failed_checks.join(", ")}`,
  ]);

  const waveRows = waves.map(({ wave, role, agent_count, quality }) => [
    wave,
    role,
    count(agent_count, "agent"),
    quality,
  ]);
  const taskRows = tasks.map(({ id, status, title, reason }) => [
    id,
    status,
    title,
    clip(reason ?? "", 80),
  ]);
  const carryoverRows = carryover.map(({ issue, title }) => [issue && `#${issue}`, title]);

  return [
    table(facts),
    ...section("Waves", table(waveRows)),
    ...section("Tasks", table(taskRows)),
    ...section("Gates", table(gateRows)),
    ...section("Carryover", table(carryoverRows)),
    ...section("Handoff", printable(session.handoff)),
  ].join("\n");
}

export function renderComparison({ from, to, change, files }: Comparison): string {
  const rows = (Object.keys(change) as (keyof Figures)[]).map((name) => [
    name,
    from[name],
    to[name],
    change[name],
  ]);
  return [
    table([["", from.session_id, to.session_id, "Change"], ...rows]),
    ...section("Changed in both", oneLine(listSome(files.both))),
    ...section("Only in the first", oneLine(listSome(files.only_from))),
    ...section("Only in the second", oneLine(listSome(files.only_to))),
  ].join("\n");
}

export function renderStats(stats: SessionStats): string {
  const shares = (counts: Record<string, number>): string =>
    Object.entries(counts)
      .map(([name, amount]) => `${amount} ${name}`)
      .join(", ") || "-";

  const { total, median, p90 } = stats.duration_seconds;
  return table([
    ["Sessions", stats.total],
    ["Outcomes", shares(stats.by_outcome)],
    ["Types", shares(stats.by_type)],
    ["Completed", rate(stats.completion_rate)],
    ["Carried over", rate(stats.carryover_rate)],
    ["Gates passed", `${rate(stats.gate_pass_rate)} of ${count(stats.gate_runs, "run")}`],
    [
      "Duration",
      `${duration(total)} in all, median ${duration(median)}, nine in ten within ${duration(p90)}`,
    ],
    ["Files changed", stats.files_changed],
    ["Tokens", stats.tokens],
    [
      "Cost",
      `${dollars(stats.cost_usd)}, known for ${count(stats.sessions_with_usage, "session")}`,
    ],
  ]);
}
