import { evidenceOfTasks, issuesToClose } from "../../engine/evidence.ts";
import { closeOf } from "../../engine/phase.ts";
import { allTasks, issuesOfTasks, plannedOnly, tasksIn } from "../../engine/select.ts";
import { describeMetrics } from "../../engine/select-steps.ts";
import type { SessionState, TaskState } from "../../engine/state.ts";
import { clip, oneLine } from "../../text/phrases.ts";
import { breakClosers } from "../../tracker/inert-text.ts";
import { describeLevels } from "../steps/summary.ts";
import { clientAttribution } from "../transcript/read-transcript.ts";
import {
  conventionalSubject,
  followsConventions,
  LONGEST_MESSAGE_LINE,
  wrapLine,
} from "./conventional.ts";
import { type GateTrailer, withAttribution, withoutOwnTrailers, withTrailers } from "./trailers.ts";
import { workflowSubject } from "./workflow-message.ts";

const TASKS_LISTED = 50;

/** "Fixes #12", "closing issue #12" and the like, up to the number. */
const CLOSING_WORDS =
  /\b(clos(?:e[sd]?|ing)|fix(?:e[sd]|ing)?|resolv(?:e[sd]?|ing)|implement(?:s|ed|ing)?)(:? +)(?:issues? +)?#(?=\d)/gi;

/** Trackers close an issue that a commit names after such a word. Only our `Closes` lines may. */
const withoutClosingWords = (text: string): string =>
  breakClosers(text.replace(CLOSING_WORDS, "$1$2no. "));

/** With `inOwnWords`, a task is told by its agent's note: a workflow's titles are the same each time. */
function listing(heading: string, tasks: TaskState[], inOwnWords = false): string[] {
  const lines = tasks.slice(0, TASKS_LISTED).map((entry) => {
    const evidence = entry.status === "passed" && describeLevels(evidenceOfTasks([entry]));
    const text = (inOwnWords && !entry.task.interim && entry.report?.note) || entry.task.title;
    return `- ${clip(oneLine(text), 400)}${evidence ? ` (${evidence})` : ""}`;
  });
  if (tasks.length > TASKS_LISTED) lines.push(`- and ${tasks.length - TASKS_LISTED} more`);
  return tasks.length > 0 ? [[heading, ...lines].join("\n")] : [];
}

const wrapBody = (message: string): string =>
  message
    .split("\n")
    .map((line, at) => (at === 0 || /^(?:\t| {4}|[\w-]+-\w+: )/.test(line) ? line : wrapLine(line)))
    .join("\n");

function describeWork(state: SessionState, hasWork: boolean, isConventional: boolean): string {
  const { id, sessionType, workflow } = state.pinned;
  const work = workflow ? workflowSubject(state) : state.goal;
  const goal = withoutClosingWords(hasWork && work ? work : `chore: record session ${id}`);
  const subject = isConventional
    ? conventionalSubject(goal, sessionType === "housekeeping" ? "chore" : "feat")
    : goal;
  const fits = subject.length <= LONGEST_MESSAGE_LINE;

  const paragraphs = [
    ...(fits
      ? [subject]
      : [`${subject.slice(0, LONGEST_MESSAGE_LINE - 1).replace(/\s+\S*$/, "")}…`, goal]),
    ...(hasWork && work !== state.goal ? [state.goal] : []),
    ...describeMetrics(state, true),
    ...listing("Done:", hasWork ? plannedOnly(tasksIn(state, "passed")) : [], Boolean(workflow)),
    ...listing("Carried over:", plannedOnly(tasksIn(state, "carried"))),
  ];
  return wrapBody(withoutClosingWords(paragraphs.join("\n\n")));
}

/** A message may not close an issue of the plan that the session leaves open. */
function keepIssuesOpen(message: string, open: number[]): string {
  return message.replace(new RegExp(`${CLOSING_WORDS.source}(\\d+)`, "gi"), (words, ...groups) =>
    open.includes(Number(groups[2]))
      ? `${/^[A-Z]/.test(words) ? "See" : "see"} #${groups[2]}`
      : words,
  );
}

interface MessageParts {
  trailer: GateTrailer;
  hasWork: boolean;
  /** Whether the tracker closes issues that a commit names. */
  closesIssues: boolean;
}

export async function commitMessage(
  root: string,
  state: SessionState,
  { trailer, hasWork, closesIssues }: MessageParts,
): Promise<string> {
  const closed = issuesToClose(state);
  const open = issuesOfTasks(allTasks(state)).filter((issue) => !closed.includes(issue));
  const unfinished = plannedOnly(tasksIn(state, "carried"));

  const asked = closeOf(state)?.request.message;
  const given = keepIssuesOpen(withoutOwnTrailers(asked || (hasWork && state.message) || ""), open);
  const isConventional = await followsConventions(root);
  const text =
    (isConventional ? wrapBody(given) : given) || describeWork(state, hasWork, isConventional);

  const additions = [
    // The plan's message was written before the work, and does not know what was left undone.
    ...(given && !asked
      ? listing("Carried over:", unfinished).map((list) => wrapBody(withoutClosingWords(list)))
      : []),
    closesIssues && closed.map((issue) => `Closes #${issue}`).join("\n"),
  ];
  return withTrailers(
    withAttribution(text, clientAttribution(root, state)),
    state.pinned.id,
    trailer,
    additions.filter(Boolean).join("\n\n"),
  );
}
