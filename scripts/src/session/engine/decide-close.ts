import { giveUpAll, settleTasks } from "./decide-tasks.ts";
import { decideStrays } from "./decide-wave-end.ts";
import { ask, type Decision, doChore, record } from "./decision.ts";
import { branchQuestion, redQuestion } from "./questions.ts";
import { blockingFailures, idsOf, tasksIn } from "./select.ts";
import type { Closing, SessionState } from "./state.ts";

function decideTasksAtClose(state: SessionState): Decision | undefined {
  const running = idsOf(tasksIn(state, "running"));
  if (running.length > 0) return { action: "wait", on: "agents", running };
  const open = tasksIn(state, "pending", "offered", "blocked");
  if (open.length > 0) return record(...giveUpAll(open, "The session was closed before it was done."));
  return settleTasks(state);
}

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
  const failures = blockingFailures(state, gate);
  const broken = Object.entries(recheck.results).filter(([, results]) => results.some(({ passed }) => !passed));
  return failures.length + broken.length > 0
    ? ask(redQuestion(state, failures, Object.fromEntries(broken)))
    : undefined;
}

/** The steps of a close, in order: settle the tasks, verify, commit, push, file, finish. */
export function decideClose(state: SessionState, closing: Closing): Decision {
  if (state.commit) {
    if (!state.push) return doChore({ kind: "push" });
    return doChore({ kind: state.filed ? "finish" : "file-issues" });
  }
  if (closing.parent) return doChore({ kind: "commit" });
  if (state.question) return { action: "ask", question: state.question };
  if (!state.baseline) return doChore({ kind: "baseline" });
  return (
    decideTasksAtClose(state) ??
    decideStrays(state) ??
    decideBranch(state) ??
    decideChecks(state) ??
    doChore({ kind: "commit" })
  );
}
