import { closeOf } from "../../engine/phase.ts";
import { finishedIssues, plannedOnly, tasksIn } from "../../engine/select.ts";
import type { SessionState, TaskState } from "../../engine/state.ts";
import { clip } from "../../text/phrases.ts";
import { breakClosers } from "../../tracker/inert-text.ts";
import { type Stamp, withoutOwnTrailers, withStamp } from "./trailers.ts";

const LISTED = 50;

/** Trackers close an issue that a commit names after a word such as "fixes". Only our own lines may do that. */
const withoutClosingWords = (text: string): string =>
  breakClosers(
    text.replace(
      /\b(clos(?:e[sd]?|ing)|fix(?:e[sd]|ing)?|resolv(?:e[sd]?|ing)|implement(?:s|ed|ing)?)(:? +)(?:issues? +)?#(?=\d)/gi,
      "$1$2no. ",
    ),
  );

function listing(heading: string, tasks: TaskState[]): string[] {
  const lines = tasks.slice(0, LISTED).map(({ task }) => `- ${clip(task.title, 200)}`);
  if (tasks.length > LISTED) lines.push(`- and ${tasks.length - LISTED} more`);
  return tasks.length > 0 ? [[heading, ...lines].join("\n")] : [];
}

function describeWork(state: SessionState, hasWork: boolean): string {
  return withoutClosingWords(
    [
      hasWork && state.goal ? state.goal : `chore: record session ${state.pinned.id}`,
      ...listing("Done:", hasWork ? plannedOnly(tasksIn(state, "passed")) : []),
      ...listing("Carried over:", plannedOnly(tasksIn(state, "carried"))),
    ].join("\n\n"),
  );
}

interface MessageParts {
  stamp: Stamp;
  hasWork: boolean;
  /** Whether the tracker closes issues that a commit names. */
  closesIssues: boolean;
}

export function commitMessage(
  state: SessionState,
  { stamp, hasWork, closesIssues }: MessageParts,
): string {
  const given = withoutOwnTrailers(closeOf(state)?.request.message ?? "");
  const closes = closesIssues ? finishedIssues(state).map((issue) => `Closes #${issue}`) : [];
  return withStamp(
    given || describeWork(state, hasWork),
    state.pinned.id,
    stamp,
    closes.join("\n"),
  );
}
