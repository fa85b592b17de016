import type { JournalEntry } from "../../engine/events.ts";
import { apply, fold } from "../../engine/fold.ts";
import type { SessionState, TaskState, TaskStatus } from "../../engine/state.ts";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { readEntries } from "../../session/journal/entries.ts";
import { fileNameFor, journalFile, type Session } from "../../session/journal/session-files.ts";
import type { AttemptView } from "../views.ts";
import { isStateFile } from "./excerpt.ts";

/**
 * A session's journal and state, with every attempt at each task. The state alone keeps only the
 * last.
 */
export interface Replay {
  session: Session;
  entries: JournalEntry[];
  state: SessionState;
  attempts: Map<string, AttemptView[]>;
}

const OUTCOMES: Partial<Record<TaskStatus, AttemptView["outcome"]>> = {
  offered: "running",
  running: "running",
  reported: "checking",
  suspect: "checking",
  passed: "passed",
  failed: "failed",
  blocked: "blocked",
};

const isOpen = (attempt: AttemptView | undefined): attempt is AttemptView =>
  attempt?.outcome === "running" || attempt?.outcome === "checking";

/** Opens, updates or ends a task's latest attempt after one journal entry. */
function updateAttempts(
  attempts: AttemptView[],
  { task, status }: TaskState,
  entry: JournalEntry,
): void {
  const outcome = entry.type === "ended" ? "stopped" : (OUTCOMES[status] ?? "stopped");
  const last = attempts.at(-1);
  if (!isOpen(last)) {
    if (outcome === "running") attempts.push({ from: entry.at, to: null, outcome, claim: null });
    return;
  }

  if (entry.type === "reported" && entry.task === task.id) {
    last.claim ??= { status: entry.report.status, note: entry.report.note };
  }

  last.outcome = outcome;
  last.to = outcome === "running" ? null : (last.to ?? entry.at);
}

export const hasJournal = (session: Session): boolean =>
  session.id === fileNameFor(session.id) && isStateFile(session.root, journalFile(session));

/** undefined where the session has no journal, or one that never started. */
export function replay(session: Session): Replay | undefined {
  const entries = hasJournal(session) ? readEntries(session) : [];
  const attempts = new Map<string, AttemptView[]>();
  try {
    const state = fold(entries.slice(0, 1));
    if (!state) return undefined;

    for (const entry of entries.slice(1)) {
      apply(state, entry, entry.at);
      for (const [id, task] of state.tasks) {
        if (!attempts.has(id)) attempts.set(id, []);
        updateAttempts(attempts.get(id) ?? [], task, entry);
      }
    }
    return { session, entries, state, attempts };
  } catch {
    throw new WavegateError(
      "bad-journal",
      `The journal of session ${session.id} has a line that makes no sense.`,
      { hint: `Move ${journalFile(session)} away to see what the session's record holds.` },
    );
  }
}
