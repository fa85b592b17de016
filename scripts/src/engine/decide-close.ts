import { decideAfterClose } from "./decide-steps.ts";
import { giveUpAll, settleTasks } from "./decide-tasks.ts";
import { decideStrays, decideWeakenings } from "./decide-wave-end.ts";
import { ask, type Decision, doChore, record } from "./decision.ts";
import { dueTrial } from "./evidence.ts";
import { standingReviewFailures } from "./objections.ts";
import type { ClosingPhase } from "./phase.ts";
import { branchQuestion, redQuestion } from "./questions.ts";
import { reviewQuestion } from "./review-questions.ts";
import { sortFailures } from "./screens.ts";
import { idsOf, reviewedTasks, tasksFailingRecheck, tasksIn } from "./select.ts";
import type { SessionState } from "./state.ts";

function decideTasksAtClose(state: SessionState): Decision | undefined {
  const running = idsOf(tasksIn(state, "running"));
  if (running.length > 0) return { action: "wait", on: "agents", running };
  const open = tasksIn(state, "pending", "offered", "blocked");
  if (open.length > 0) {
    return record(...giveUpAll(open, "The session was closed before it was done."));
  }
  return settleTasks(state);
}

/** Asks where to commit if the branch has changed, unless a git task may have changed it. */
function decideBranch(state: SessionState): Decision | undefined {
  const branch = state.checkpoint.inspection?.branch ?? null;
  const didGitWork = tasksIn(state, "passed").some(({ task }) => task.git);
  return branch === state.branch || didGitWork ? undefined : ask(branchQuestion(state, branch));
}

function decideChecks(state: SessionState): Decision | undefined {
  if (state.workWithheld) return undefined;

  const { recheck, gate } = state.checkpoint;
  if (!recheck) return doChore({ kind: "recheck" });
  if (gate?.variant !== "full-gate") return doChore({ kind: "gate", variant: "full-gate" });

  const { failures, question } = sortFailures(state, gate);
  const broken = tasksFailingRecheck(state, recheck.results).broken.map(
    (id) => [id, recheck.results[id] ?? []] as const,
  );
  if (failures.length + broken.length > 0) {
    return ask(redQuestion(state, failures, Object.fromEntries(broken)));
  }

  if (question) return ask(question);

  const objections = reviewedTasks(state).length > 0 ? standingReviewFailures(state) : [];
  if (objections.length > 0) {
    return ask(
      reviewQuestion(state, objections, "Nothing was committed, because the review objects"),
    );
  }

  return decideWeakenings(state);
}

/** The steps of a close, in order: settle the tasks, verify, commit, push, file, finish. */
export function decideClose(state: SessionState, phase: ClosingPhase): Decision {
  if (phase.kind === "delivering") {
    const { push, filed } = phase.delivery;
    if (!push) return doChore({ kind: "push" });
    if (!filed) return doChore({ kind: "file-issues" });
    return decideAfterClose(state) ?? doChore({ kind: "finish" });
  }
  if (phase.kind === "committing") return doChore({ kind: "commit" });

  if (state.question) return { action: "ask", question: state.question };
  if (!state.baseline) return doChore({ kind: "baseline" });

  const trial = state.workWithheld ? undefined : dueTrial(state);
  return (
    decideTasksAtClose(state) ??
    decideStrays(state) ??
    decideBranch(state) ??
    decideChecks(state) ??
    doChore(trial ?? { kind: "commit" })
  );
}
