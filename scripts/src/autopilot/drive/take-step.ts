import type { Question } from "../../engine/question.ts";
import { openBaselineQuestion } from "../../engine/questions.ts";
import type { SessionState } from "../../engine/state.ts";
import { unreachable } from "../../errors/causes.ts";
import { currentBranch } from "../../git/refs.ts";
import { advance } from "../../session/actions/advance.ts";
import { answer } from "../../session/actions/answer.ts";
import { close } from "../../session/actions/close.ts";
import { go } from "../../session/actions/go.ts";
import { loadState } from "../../session/journal/entries.ts";
import { recordEvents } from "../../session/journal/journal.ts";
import type { Step } from "../../session/steps/step.ts";
import type { AgentPool } from "../agents/agent-pool.ts";
import { conversationOf, type JobContext } from "../control/context.ts";
import { saveRun } from "../control/saved-run.ts";
import { canReplan, cycleFailure, hasFailed, isSpiral } from "./cycle-failure.ts";
import { makePlan } from "./make-plan.ts";

type ActionStep = Exclude<Step, { action: "plan" | "done" }>;

const nextStep = async ({ session }: JobContext): Promise<Step> => (await advance(session)).step;

/**
 * Sends a failed cycle back to the planner. True if the plan was revised or the job was stopped
 * meanwhile, and false if the failure stands.
 */
async function replan(context: JobContext): Promise<boolean> {
  const { run, job, session, stopper } = context;
  const { text, fingerprint } = cycleFailure(loadState(session));
  // Indexed by cycle, so that a cycle that was stopped and resumed counts only once.
  job.failures[job.cycles - 1] ??= fingerprint;

  const maxCycles = run.settings.limits.max_cycles;
  if (job.cycles >= maxCycles || isSpiral(job.failures)) return false;

  context.say(`Cycle ${job.cycles} of ${maxCycles} failed, so the plan is revised.`);
  if ((await makePlan(context, text)) !== undefined) return stopper.stopped() !== null;

  job.cycles++;
  saveRun(run);
  return true;
}

/** The answer that is safe to give without a user: one that waives no check and loses no work. */
function unattendedAnswer(state: SessionState, { topic, choices }: Question): string | undefined {
  switch (topic.kind) {
    case "baseline":
      return "require";
    case "strays":
      return "leave";
    case "overwritten":
      return "undo";
    case "red":
      // Another plan would change the page again, or lack a browser too.
      if (topic.cause === "screens") return undefined;
      if (choices.some(({ id }) => id === "undo")) return "undo";
      // "review" is offered when the critic returned no review. Nothing is known to be wrong with
      // the work then, so a new plan would not help.
      return choices.some(({ id }) => id === "review") ? undefined : "carry";
    case "blocked": {
      // A task that needs more paths, or a discovery that disproves a premise, shows a mistake in
      // the plan. Carrying it parks the work, and the planner tries again.
      const isPlanMistake =
        topic.paths.length > 0 || state.tasks.get(topic.task)?.task.role === "discovery";
      return isPlanMistake ? "carry" : undefined;
    }
    default:
      return undefined;
  }
}

async function chooseAnswer(
  { run, session, observer, stopper }: JobContext,
  question: Question,
): Promise<string | undefined> {
  const { kind } = question.topic;
  if (kind === "baseline" && run.settings.acceptBaseline) return "accept";

  // For a red baseline, ask first if there is a user. Only they can accept the old failures, and
  // the unattended answer, to repair them, is work that nobody asked for.
  const unattended = unattendedAnswer(loadState(session), question);
  if (unattended && kind !== "baseline") return unattended;

  return (await observer.ask?.(question, stopper.signal)) ?? unattended;
}

async function answerQuestion(
  context: JobContext,
  agents: AgentPool,
  question: Question,
): Promise<Step> {
  const { session, stopper } = context;
  if (canReplan(loadState(session), question) && (await replan(context))) return nextStep(context);

  const choice = await chooseAnswer(context, question);
  if (choice === undefined) {
    // Let the running agents finish, so that a resumed run need not pay for their work again.
    await agents.waitForAll();
    stopper.stop({ reason: "needs-answer", detail: question.text });
  }

  if (choice === undefined || stopper.stopped()) return nextStep(context);

  const chosen = question.choices.find(({ id }) => id === choice);
  context.say(`${question.text} ${chosen?.text}.`);
  return (await answer(session, question.id, choice)).step;
}

async function closeSession({ run, job, session }: JobContext): Promise<Step> {
  const { push, draftMr } = run.settings;
  const isGreen = !hasFailed(loadState(session));
  const isOnOwnBranch = job.branch === null || job.branch === (await currentBranch(session.root));
  const wantsDraft = draftMr === "on-loop-start" || (draftMr === "on-green" && isGreen);
  const request = {
    message: null,
    push: push && isOnOwnBranch,
    pullRequest: wantsDraft ? "draft" : null,
  } as const;

  return (await close(session, request, conversationOf(run))).step;
}

/** Does what a coordinator would for one step, and returns the step after it. */
export async function takeStep(
  context: JobContext,
  agents: AgentPool,
  step: ActionStep,
): Promise<Step> {
  const { run, session, stopper, watchdog } = context;
  const state = loadState(session);
  switch (step.action) {
    case "await-approval": {
      const baseline = openBaselineQuestion(state);
      return baseline
        ? answerQuestion(context, agents, baseline)
        : (await go(session, conversationOf(run))).step;
    }
    case "dispatch":
      await agents.launch(step.tasks);
      return nextStep(context);
    case "wait":
      if (step.on === "user") {
        stopper.stop({ reason: "user-abort", detail: "The session was paused." });
      }
      if (step.on === "agents" && !(await agents.waitForAny())) {
        await recordEvents(session, { type: "agents-gone" });
      }
      return nextStep(context);
    case "ask":
      return state.question ? answerQuestion(context, agents, state.question) : nextStep(context);
    case "close":
      await agents.waitForAll();
      if (hasFailed(state) && (await replan(context))) return nextStep(context);
      return watchdog.check() || stopper.stopped() ? step : closeSession(context);
    default:
      return unreachable(step);
  }
}
