import { closeOf } from "../../engine/phase.ts";
import { finishedIssues, plannedOnly, tasksIn } from "../../engine/select.ts";
import type { SessionState, TaskState } from "../../engine/state.ts";
import { clip } from "../../text/phrases.ts";
import { breakClosers } from "../../tracker/inert-text.ts";
import { type GateTrailer, withoutOwnTrailers, withTrailers } from "./trailers.ts";

const TASKS_LISTED = 50;

/** "Fixes #12", "closing issue #12" and the like, up to the number. */
const CLOSING_WORDS =
  /\b(clos(?:e[sd]?|ing)|fix(?:e[sd]|ing)?|resolv(?:e[sd]?|ing)|implement(?:s|ed|ing)?)(:? +)(?:issues? +)?#(?=\d)/gi;

/** Trackers close an issue that a commit names after such a word. Only our `Closes` lines may. */
const withoutClosingWords = (text: string): string =>
  breakClosers(text.replace(CLOSING_WORDS, "$1$2no. "));

function listing(heading: string, tasks: TaskState[]): string[] {
  const lines = tasks.slice(0, TASKS_LISTED).map(({ task }) => `- ${clip(task.title, 200)}`);
  if (tasks.length > TASKS_LISTED) lines.push(`- and ${tasks.length - TASKS_LISTED} more`);
  return tasks.length > 0 ? [[heading, ...lines].join("\n")] : [];
}

function describeWork(state: SessionState, hasWork: boolean): string {
  const subject = hasWork && state.goal ? state.goal : `chore: record session ${state.pinned.id}`;
  const paragraphs = [
    subject,
    ...listing("Done:", hasWork ? plannedOnly(tasksIn(state, "passed")) : []),
    ...listing("Carried over:", plannedOnly(tasksIn(state, "carried"))),
  ];
  return withoutClosingWords(paragraphs.join("\n\n"));
}

interface MessageParts {
  trailer: GateTrailer;
  hasWork: boolean;
  /** Whether the tracker closes issues that a commit names. */
  closesIssues: boolean;
}

export function commitMessage(
  state: SessionState,
  { trailer, hasWork, closesIssues }: MessageParts,
): string {
  const given = withoutOwnTrailers(closeOf(state)?.request.message ?? "");
  const closes = closesIssues ? finishedIssues(state).map((issue) => `Closes #${issue}`) : [];
  return withTrailers(
    given || describeWork(state, hasWork),
    state.pinned.id,
    trailer,
    closes.join("\n"),
  );
}
