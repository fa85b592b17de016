import { plannedOnly } from "../../engine/select.ts";
import type { SessionState, TaskState } from "../../engine/state.ts";
import { totalUsage } from "../../engine/usage.ts";
import { commandsOf } from "../../plan/types.ts";
import { answerCommand } from "../../session/steps/present.ts";
import { showQuestion } from "../../session/steps/step.ts";
import type { Summary } from "../../session/steps/summary.ts";
import { clip } from "../../text/phrases.ts";
import type { Job, JobResult, TaskEvidence } from "../control/saved-run.ts";
import { isSpiral } from "./cycle-failure.ts";

type Verdict = Pick<JobResult, "result" | "reason" | "detail">;

function taskEvidence(
  state: SessionState,
  { task, status, replaced, results, failure }: TaskState,
): TaskEvidence {
  return {
    id: task.id,
    kind: task.kind,
    status: replaced ? "replaced" : status,
    checks: commandsOf(task).map((run) => ({
      run,
      passed: results.find((one) => one.run === run)?.passed ?? null,
    })),
    ...(failure && { failure: clip(failure, 2000) }),
    ...(task.declares && { declares: task.declares }),
    ...totalUsage(state.spending.filter((spending) => spending.task === task.id)),
  };
}

/** The verdict on a session that has closed. */
export function closedVerdict(job: Job, state: SessionState, detail: string): Verdict {
  const notPassed = plannedOnly([...state.tasks.values()]).filter(
    ({ status }) => status !== "passed",
  );
  if (notPassed.length === 0 && !state.workWithheld) {
    return { result: "pass", reason: null, detail };
  }
  if (isSpiral(job.failures)) {
    return {
      result: "fail",
      reason: "spiral",
      detail: `Three plans in a row failed in the same way. ${detail}`,
    };
  }
  if (notPassed.some(({ tripped }) => tripped)) {
    return { result: "fail", reason: "spiral", detail: `An agent went in circles. ${detail}` };
  }

  const hasFailed = ({ failures, report, giveUp }: TaskState): boolean =>
    Boolean(giveUp?.urgent) || (failures > 0 && report?.status !== "partial");
  return {
    result: "fail",
    reason: state.workWithheld || notPassed.some(hasFailed) ? "failed-wave" : "unfinished",
    detail,
  };
}

function openQuestion({ question, pinned }: SessionState): JobResult["question"] {
  if (!question) return undefined;
  return { ...showQuestion(question), command: answerCommand(pinned, question.id) };
}

/** `known` is absent if the job ended before its session had anything to report. */
export function jobResult(
  job: Job,
  verdict: Verdict,
  known?: { state: SessionState; summary: Summary },
): JobResult {
  const question =
    known && verdict.reason === "needs-answer" ? openQuestion(known.state) : undefined;
  return {
    ...verdict,
    session: job.session,
    issue: job.assignment.issue,
    branch: job.branch ?? known?.state.branch ?? null,
    cycles: job.cycles,
    usage: totalUsage(job.spent),
    ...(question && { question }),
    evidence: known
      ? {
          ...known.summary,
          tasks: [...known.state.tasks.values()].map((entry) => taskEvidence(known.state, entry)),
        }
      : null,
  };
}
