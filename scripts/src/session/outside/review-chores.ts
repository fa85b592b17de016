import { stringify } from "yaml";
import type { SessionEvent } from "../../engine/events.ts";
import { dueOutsideReviews } from "../../engine/outside-review.ts";
import { allTasks } from "../../engine/select.ts";
import type { SessionState } from "../../engine/state.ts";
import { snapshotTree } from "../../git/snapshot.ts";
import { mergeFindings } from "../../review/merge-findings.ts";
import { isBlocking, type ReviewAssignment } from "../../review/types.ts";
import { fenced } from "../../text/markdown.ts";
import { joinBrief, section } from "../briefs/context.ts";
import { reviewBrief, reviewShape } from "../briefs/review-brief.ts";
import type { Session } from "../journal/session-files.ts";
import { askReviewer, reviewerRole } from "./ask-reviewers.ts";

/** Has the wave's outside reviewers work side by side. */
export async function reviewOutside(
  session: Session,
  state: SessionState,
): Promise<SessionEvent[]> {
  const { root } = session;
  const tree = await snapshotTree(root);

  const reviews = dueOutsideReviews(state).map(async (entry): Promise<SessionEvent[]> => {
    const { id, runner, review: assignment } = entry.task;
    if (!runner || !assignment) return [];

    const { carried } = await reviewBrief(session, state, entry, assignment, tree);
    const prompt = `${reviewerRole()}\n\n${carried}`;
    const result = await askReviewer(runner, { root, tree, prompt, assignment });
    const report =
      "review" in result
        ? { status: "done" as const, note: "", paths: [], review: result.review }
        : { status: "failed" as const, note: `${runner}: ${result.failure}`, paths: [] };
    return [{ type: "reviewed-outside", task: id, report }];
  });
  return (await Promise.all(reviews)).flat();
}

const PLAN_REVIEW: ReviewAssignment = { round: 1, stance: "plan", statements: [] };

function planPrompt(state: SessionState): string {
  const tasks = allTasks(state).map(
    ({ task: { id, title, role, paths, needs, brief, accept } }) => ({
      ...{ id, title, role, paths, needs, brief, accept },
    }),
  );

  return joinBrief([
    "# Challenge this plan",
    "Agents will carry it out in this repository, each knowing only its own brief. Change nothing. Look for what would make it fail: a wrong belief about the code, a part of the goal that no task does, a file that is missing from a task's paths, or an acceptance that would pass without the work. `high` is a fault that has to be fixed before the work begins. Give `plan` as the file of a finding that is about no file.",
    fenced(stringify({ goal: state.goal, tasks }), "yaml"),
    ...section("The last round found these", state.planReview.objections.join("\n")),
    ...section("When you finish", "Answer with JSON of this shape.", ...reviewShape(PLAN_REVIEW)),
  ]);
}

/** Has the plan challenged, by the project's reviewers or else by the editor's own client. */
export async function challengePlan(
  { root }: Session,
  state: SessionState,
): Promise<SessionEvent[]> {
  const named = state.pinned.config.reviewers;
  const reviewers = named.length > 0 ? named : [state.host === "codex" ? "codex" : "claude"];
  const request = {
    root,
    tree: await snapshotTree(root),
    prompt: planPrompt(state),
    assignment: PLAN_REVIEW,
  };
  const results = await Promise.all(reviewers.map((reviewer) => askReviewer(reviewer, request)));

  const findings = results.flatMap((result) => ("review" in result ? result.review.findings : []));
  return [
    {
      type: "plan-challenged",
      plannedAt: state.plannedAt,
      objections: mergeFindings(findings.filter(isBlocking)).map(({ message, fix }) =>
        fix ? `${message} Suggested: ${fix}` : message,
      ),
      failures: results.flatMap((result) =>
        "failure" in result ? `${result.reviewer} did not review the plan. ${result.failure}` : [],
      ),
    },
  ];
}
