import type { PinnedWorkflow } from "../../engine/workflow.ts";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { parsePlan } from "../../plan/parse-plan.ts";
import type { Criterion } from "../../plan/types.ts";
import { clip, oneLine } from "../../text/phrases.ts";
import { quoteIssue } from "../../tracker/quote-issue.ts";
import { openChecklist } from "../../tracker/rank.ts";
import type { IssueWithComments } from "../../tracker/types.ts";

/** What one session is to achieve. */
export interface Assignment {
  title: string;
  /** The full goal, for the planner. */
  text: string;
  issue: number | null;
  /** Acceptance that the user wrote. No plan and no revision may drop it. */
  required: Criterion[];
  /** A plan that the user wrote. The planner is then only asked for revisions. */
  plan: { text: string; file: string } | null;
  /** It takes the place of a plan, and no planner is asked. */
  workflow?: PinnedWorkflow;
}

export function goalAssignment(goal: string): Assignment {
  const text = goal.replace(/\r\n?/g, "\n").trim();
  if (text === "") {
    throw new WavegateError("usage", "The goal is empty.", {
      hint: 'Run: wavegate run "Add CSV export"',
    });
  }

  const title = clip(oneLine(text.split("\n")[0] ?? "").replace(/^#+ /, ""), 100);
  return { title, text, issue: null, required: [], plan: null };
}

export function issueAssignment(issue: IssueWithComments): Assignment {
  const { number, title, state } = issue;
  if (state === "closed") {
    throw new WavegateError("issue-closed", `Issue #${number} is closed.`, {
      hint: "Reopen it, or name another.",
    });
  }

  const boxes = openChecklist(issue.body).length;
  const covers =
    boxes > 0
      ? ` Its unticked checkboxes count from 1 to ${boxes}. It closes only if each is in the \`covers\` list of an \`accept\` entry that shows it done.`
      : "";
  const text = `Resolve issue #${number}, and give each task \`issue: ${number}\`.${covers}\n\n${quoteIssue(issue)}`;
  return { title: clip(oneLine(title), 100), text, issue: number, required: [], plan: null };
}

/**
 * Checks only the plan's form. Rules that need a session, such as the guard's verdict on the plan's
 * commands, are checked when it is submitted.
 */
export function planAssignment(text: string, file: string): Assignment {
  const rules = { startedIds: [], refuseCommand: () => undefined, refusePath: () => undefined };
  const { goal, tasks } = parsePlan(
    text,
    file,
    rules,
    "Fix these problems, then run the same command again.",
  );

  return {
    ...goalAssignment(goal),
    required: tasks.flatMap(({ accept }) => accept),
    plan: { text, file },
  };
}
