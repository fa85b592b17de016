import { type Command, InvalidArgumentError, Option } from "commander";
import { type History, readHistory } from "../../learning/history.ts";
import { findSessionCommits, sessionPatch } from "../../learning/sessions/commit.ts";
import { filterSessions, pickSession, type SessionFilter } from "../../learning/sessions/filter.ts";
import { toOtlp } from "../../learning/sessions/otlp.ts";
import { sessionStats } from "../../learning/sessions/stats.ts";
import { compareSessions, summariseRecord } from "../../learning/sessions/summary.ts";
import { pluginVersion } from "../../process/plugin.ts";
import { findProjectRoot } from "../../store/layout.ts";
import { count } from "../../text/phrases.ts";
import { type Outcome, printable, printWarning, respond } from "../output.ts";
import { renderComparison, renderList, renderSession, renderStats } from "../render-sessions.ts";

const ID = 'an id, a part of one, or "last"';
const root = (): string => findProjectRoot(process.cwd());

function load(filter: SessionFilter = {}): History {
  const { sessions, skipped } = readHistory(root());
  if (skipped > 0) printWarning(`Skipped ${count(skipped, "unreadable line")} in sessions.jsonl.`);
  return { sessions: filterSessions(sessions, filter, new Date()), skipped };
}

function list({ limit, ...filter }: SessionFilter & { limit: number }): Outcome {
  const { sessions: all, skipped } = load(filter);
  // `slice(-0)` is the whole list, so a limit of 0 shows all.
  const sessions = all.slice(-limit).reverse().map(summariseRecord);
  return {
    data: { total: all.length, skipped, sessions },
    text: () => renderList(sessions, all.length),
  };
}

function stats(filter: SessionFilter): Outcome {
  const { sessions, skipped } = load(filter);
  const figures = sessionStats(sessions);
  return { data: { ...figures, skipped }, text: () => renderStats(figures) };
}

async function show(id: string): Promise<Outcome> {
  const session = pickSession(load().sessions, id);
  const commits = await findSessionCommits(root(), session.session_id);
  return { data: { ...session, commits }, text: () => renderSession(session, commits) };
}

async function diff(id: string, otherId: string | undefined): Promise<Outcome> {
  const { sessions } = load();
  const session = pickSession(sessions, id);
  if (otherId !== undefined) {
    const comparison = compareSessions(session, pickSession(sessions, otherId));
    return { data: comparison, text: () => renderComparison(comparison) };
  }

  const { commits, patch } = await sessionPatch(root(), session);
  return {
    data: { session_id: session.session_id, commits, patch },
    text: () => printable(patch).trimEnd(),
  };
}

async function exportTrace(id: string): Promise<Outcome> {
  const session = pickSession(load().sessions, id);
  const trace = toOtlp(
    session,
    await findSessionCommits(root(), session.session_id),
    pluginVersion(),
  );
  return { data: trace, text: () => JSON.stringify(trace, null, 2) };
}

function wholeNumber(text: string): number {
  if (/^\d+$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Give a whole number, or 0 for all.");
}

function withFilters(command: Command): Command {
  return command
    .addOption(
      new Option("--outcome <outcome>", "only those that ended so").choices([
        "closed",
        "abandoned",
      ]),
    )
    .option("--type <type>", "only housekeeping, feature or deep ones")
    .option("--since <date>", "started on or after: 2026-03-31, or 7d for days ago")
    .option("--until <date>", "started on or before")
    .option("--text <words>", "with all these words in the goal, tasks, files, branch or handoff");
}

export function register(program: Command): void {
  const sessions = program.command("sessions").description("look at past sessions");
  withFilters(sessions.command("list").description("list sessions, the newest first"))
    .option("--limit <n>", "the most to list, 0 for all", wholeNumber, 20)
    .action(respond(list));
  sessions
    .command("show")
    .description("show a session's record")
    .argument("[id]", ID, "last")
    .action(respond(show));

  sessions
    .command("diff")
    .description("show what a session committed, or compare two sessions")
    .argument("[id]", ID, "last")
    .argument("[other]", "a session to compare it with")
    .action(respond(diff));

  withFilters(sessions.command("stats").description("rates, durations and cost")).action(
    respond(stats),
  );
  sessions
    .command("export")
    .description("print a session as a trace")
    .argument("[id]", ID, "last")
    .requiredOption("--otlp", "as OpenTelemetry's OTLP/JSON")
    .action(respond(exportTrace));
}
