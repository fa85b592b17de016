import { codeSpan, fenced } from "../text/markdown.ts";
import { clip, listSome, oneLine } from "../text/phrases.ts";
import { type IssueStatus, priorityOf } from "./labels.ts";
import { shortHash } from "./marker.ts";
import type { NewIssue, NewPullRequest } from "./types.ts";
import type { TrackerWrite } from "./write.ts";

interface SessionIssue {
  sessionId: string;
  issue: number;
}

/** A command that passed, or a criterion in words with any reviewer's verdict. */
type Shown =
  { run: string; level?: "proved" | "held"; untried?: string } | { says: string; met?: boolean };

export interface IssueEvidence extends SessionIssue {
  /** null on the local tracker, where the comment is itself part of the commit. */
  commit: string | null;
  tasks: readonly { title: string; accept: readonly Shown[] }[];
  /** What keeps the issue open. */
  remaining?: readonly string[];
  gate: string;
  /** The commit is on the default branch. */
  landed: boolean;
}

export interface Carryover {
  sessionId: string;
  taskId: string;
  title: string;
  reason: string;
  done: string;
  remaining: readonly string[];
  brief: string;
  failure: string | null;
  parked: { ref: string; files: readonly string[]; restore: string } | null;
  original: { number: number; labels: string[] } | null;
  priority?: "high";
  /** Why the engine gave the task up, if it did. Goes into the title. */
  automatic?: "SPIRAL" | "FAILED";
}

const paragraphs = (...parts: (string | null | false)[]): string =>
  parts.filter(Boolean).join("\n\n");

/** For `/go`: the issue is being worked on. */
export function startWrites({ sessionId, issue }: SessionIssue): TrackerWrite[] {
  const key = `${sessionId}/issue-${issue}`;
  return [
    { key: `${key}/in-progress`, kind: "status", issue, status: "in-progress" },
    {
      key: `${key}/started`,
      kind: "comment",
      issue,
      body: `Work started in session ${codeSpan(sessionId)}.`,
    },
  ];
}

/** For issues that a session took up and leaves undone: each gets back the status that it had. */
export function releaseWrites(
  sessionId: string,
  issues: [issue: number, was: IssueStatus | null][],
): TrackerWrite[] {
  const body = `Work stopped in session ${codeSpan(sessionId)} before this was done.`;
  return issues.flatMap(([issue, was]): TrackerWrite[] => {
    const key = `${sessionId}/issue-${issue}`;
    return [
      { key: `${key}/released`, kind: "status", issue, status: was, onlyFrom: "in-progress" },
      { key: `${key}/left`, kind: "comment", issue, body },
    ];
  });
}

function describeAcceptance(shown: Shown): string {
  if ("says" in shown) {
    return `  - ${shown.met === undefined ? "Neither run nor judged" : `Judged${shown.met ? "" : " unmet"}, not run`}: ${oneLine(shown.says)}`;
  }

  const passed = `  - Passed: ${codeSpan(shown.run)}`;
  if (shown.level === "proved") return `${passed} (proved: it failed before the work)`;
  if (shown.untried) return `${passed} (held) ${shown.untried}`;
  return shown.level ? `${passed} (held: it did not fail before the work)` : passed;
}

/** For `/close`: every task of the issue passed. */
export function evidenceWrites({
  sessionId,
  issue,
  commit,
  tasks,
  remaining = [],
  gate,
  landed,
}: IssueEvidence): TrackerWrite[] {
  const key = `${sessionId}/issue-${issue}`;
  const body = paragraphs(
    `${remaining.length > 0 ? "Partly done" : "Done"} in session ${codeSpan(sessionId)}.`,
    remaining.length > 0 &&
      `**What remains**\n\n${remaining.map((item) => `- ${oneLine(item)}`).join("\n")}`,
    `**Commit:** ${commit ?? "the one that adds this comment"}`,
    "**Acceptance**",
    tasks
      .flatMap(({ title, accept }) => [`- ${oneLine(title)}`, ...accept.map(describeAcceptance)])
      .join("\n"),
    `**Gate:** ${gate}`,
  );

  const comment: TrackerWrite = { key: `${key}/evidence`, kind: "comment", issue, body };
  if (remaining.length > 0) return [comment];

  return [
    comment,
    landed
      ? { key: `${key}/close`, kind: "close", issue }
      : { key: `${key}/review`, kind: "status", issue, status: "review" },
  ];
}

function carryoverBody({
  sessionId,
  title,
  reason,
  done,
  remaining,
  brief,
  failure,
  parked,
  original,
}: Carryover): string {
  const todo = remaining.length > 0 ? remaining : [title];
  return paragraphs(
    "## What was completed",
    done.trim() || "Nothing yet.",
    "## What remains",
    todo.map((item) => `- [ ] ${oneLine(item)}`).join("\n"),
    "## Context for next session",
    `Carried over from session ${codeSpan(sessionId)}: ${oneLine(reason)}`,
    // This comes before the brief and the failure, because a body that is too long is cut from the
    // end.
    parked &&
      `The changes to ${listSome(parked.files.map(codeSpan))} are parked on ${codeSpan(parked.ref)}. To get them back:`,
    parked && fenced(parked.restore, "sh"),
    brief.trim() && `The task's brief:\n\n${fenced(clip(brief, 30_000))}`,
    failure && `The last failure:\n\n${fenced(clip(failure, 15_000))}`,
    "## Original Issue",
    original ? `Relates to #${original.number}` : "None.",
  );
}

/** For `/close`: one issue for a task that is unfinished. The first write is the create. */
export function carryoverWrites(carryover: Carryover): TrackerWrite[] {
  const { sessionId, taskId, original, automatic } = carryover;
  const key = `${sessionId}/carryover-${taskId}`;
  const task = oneLine(carryover.title).replace(/^(\[(Carryover|SPIRAL|FAILED)\] *)+/i, "");
  const inherited = priorityOf(original?.labels ?? []);
  const raised = (automatic || carryover.priority) && inherited !== "critical";
  const priority = raised ? "high" : (inherited ?? "medium");

  const create: TrackerWrite = {
    key,
    kind: "create",
    title: automatic ? `[Carryover] [${automatic}] ${clip(task, 80)}` : `[Carryover] ${task}`,
    body: carryoverBody(carryover),
    labels: [`priority:${priority}`, "status:ready", automatic ? "type:carryover" : "carryover"],
    // The original's labels may be unknown only because the service was unreachable, so look its
    // priority up again when this is sent.
    ...(original && !inherited && !raised && { priorityFrom: original.number }),
    ...(automatic && { taskHash: shortHash(`${task}\n${carryover.brief}`) }),
  };
  if (!original) return [create];

  const issue = original.number;
  return [
    create,
    {
      key: `${key}/link`,
      kind: "comment",
      issue,
      body: "Unfinished work was carried over to",
      link: { createdBy: key },
    },
    { key: `${sessionId}/issue-${issue}/stopped`, kind: "status", issue, status: null },
  ];
}

/**
 * For `close --pr`. The key includes a hash of the content, so that a changed request is a new
 * write and updates the open one.
 */
export function pullRequestWrites({
  sessionId,
  ...request
}: NewPullRequest & { sessionId: string; closes: number[] }): TrackerWrite[] {
  return [
    {
      key: `${sessionId}/pull-request-${shortHash(JSON.stringify(request))}`,
      kind: "pull-request",
      ...request,
    },
  ];
}

export function createWrites({
  key,
  title,
  body,
  labels,
}: NewIssue & { key: string }): TrackerWrite[] {
  return [{ key, kind: "create", title, body, labels }];
}
