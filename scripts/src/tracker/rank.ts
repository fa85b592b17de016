import { DAY_MS } from "../text/days.ts";
import { parseMarkdownLines } from "../text/parse-markdown.ts";
import { clip, oneLine } from "../text/phrases.ts";
import { type IssueStatus, type Priority, priorityOf, statusOf } from "./labels.ts";
import type { Issue } from "./types.ts";

const MAX_CRITERIA = 10;
/**
 * The total characters of checklist items in one listing. The highest-ranked issues are served
 * first.
 */
const CHECKLIST_BUDGET = 4000;
// An issue that nobody has prioritised comes before one that somebody called low.
const PRIORITY_ORDER = ["critical", "high", "medium", null, "low"];
const READINESS_ORDER = ["in-progress", "ready", null, "review", "blocked"];
const UNTICKED_ITEM = /^[ \t]*(?:[-*+]|\d+[.)])[ \t\u00a0]+\[[ \u00a0]\][ \t\u00a0]+(\S.*)/gm;
const HTML_COMMENT = /<!--[\s\S]*?(?:-->|$)/g;

export interface BacklogIssue {
  number: number;
  title: string;
  state: Issue["state"];
  labels: string[];
  priority: Priority | null;
  status: IssueStatus | null;
  /** Untouched for longer than `stale-issue-days`. */
  stale: boolean;
  milestone?: string;
  /** The open items of the issue's checklist. */
  acceptance: string[];
  /** How many items were left out for brevity. `issues show` has them all. */
  more_acceptance?: number;
}

/** By priority, then readiness, then the oldest first. */
export function rankIssues(issues: Issue[]): Issue[] {
  return issues
    .map((issue) => ({
      issue,
      priority: PRIORITY_ORDER.indexOf(priorityOf(issue.labels)),
      readiness: READINESS_ORDER.indexOf(statusOf(issue.labels)),
      created: Date.parse(issue.created_at),
    }))
    .sort(
      (a, b) =>
        a.priority - b.priority ||
        a.readiness - b.readiness ||
        a.created - b.created ||
        a.issue.number - b.issue.number,
    )
    .map(({ issue }) => issue);
}

/** The unticked `- [ ]` items of a text, except those in code blocks and HTML comments. */
export function openChecklist(body: string): string[] {
  const prose = parseMarkdownLines(body)
    .filter(({ fenced }) => !fenced)
    .map(({ raw }) => raw)
    .join("\n")
    .replace(HTML_COMMENT, "");
  return [...prose.matchAll(UNTICKED_ITEM)].map(([, item = ""]) => oneLine(item));
}

export function isStale({ updated_at }: Issue, staleDays: number, now: number): boolean {
  return now - Date.parse(updated_at) > staleDays * DAY_MS;
}

/** What the model needs to choose an issue, and no more. */
export function toBacklogIssues(ranked: Issue[], staleDays: number, now: number): BacklogIssue[] {
  let budget = CHECKLIST_BUDGET;
  return ranked.map((issue) => {
    const { number, title, labels, milestone, body, state } = issue;
    const checklist = openChecklist(body);
    const acceptance =
      budget > 0 ? checklist.slice(0, MAX_CRITERIA).map((item) => clip(item, 200)) : [];
    budget -= acceptance.join("").length;

    return {
      number,
      title: clip(oneLine(title), 200),
      state,
      labels,
      priority: priorityOf(labels),
      status: statusOf(labels),
      stale: isStale(issue, staleDays, now),
      ...(milestone && { milestone }),
      acceptance,
      ...(checklist.length > acceptance.length && {
        more_acceptance: checklist.length - acceptance.length,
      }),
    };
  });
}
