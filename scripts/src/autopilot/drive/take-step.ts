import type { Question } from "../../engine/question.ts";
import { openBaselineQuestion } from "../../engine/questions.ts";
import { unreachable } from "../../errors/causes.ts";
import { currentBranch } from "../../git/refs.ts";
import { advance } from "../../session/actions/advance.ts";
import { answer } from "../../session/actions/answer.ts";
import { close } from "../../session/actions/close.ts";
import { go } from "../../session/actions/go.ts";
import { loadState } from "../../session/journal/entries.ts";
import { recordEvents } from "../../session/journal/journal.ts";
import type { Step } from "../../session/steps/step.ts";
import type { Crew } from "../agents/crew.ts";
import { conversationOf, type JobContext } from "../control/context.ts";
import { saveRun } from "../control/saved-run.ts";
import { canReplan, cycleFailure, hasFailed, isSpiral } from "./cycle-failure.ts";
import { makePlan } from "./make-plan.ts";
import { takeableAnswer } from "./takeable.ts";

type Due = Exclude<Step, { action: "plan" | "done" }>;

const due = async ({ session }: JobContext): Promise<Step> => (await advance(session)).step;

/** Sends a failed cycle back to the planner. False where no revision follows. */
async function replan(context: JobContext): Promise<boolean> {
  const { run, job, session, brake } = context;
  const { text, fingerprint } = cycleFailure(loadState(session));
  // By position, so that a cycle that was stopped and resumed counts once.
  job.failures[job.cycles - 1] ??= fingerprint;

  const most = run.settings.limits.max_cycles;
  if (job.cycles >= most || isSpiral(job.failures)) return false;

  context.say(`Cycle ${job.cycles} of ${most} failed, so the plan is revised.`);
  if ((await makePlan(context, text)) !== undefined) return brake.stopped() !== null;

  job.cycles++;
  saveRun(run);
  return true;
}

async function choose(
  { run, session, audience, brake }: JobContext,
  question: Question,
): Promise<string | undefined> {
  const { kind } = question.topic;
  if (kind === "baseline" && run.settings.acceptBaseline) return "accept";
  const takeable = takeableAnswer(loadState(session), question);
  // Only a person can let old failures through, and repairing them is work that nobody asked for.
  return takeable && kind !== "baseline"
    ? takeable
    : ((await audience.ask?.(question, brake.signal)) ?? takeable);
}

async function answerQuestion(context: JobContext, crew: Crew, question: Question): Promise<Step> {
  const { session, brake } = context;
  if (canReplan(loadState(session), question) && (await replan(context))) return due(context);

  const choice = await choose(context, question);
  if (choice === undefined) {
    // Those who are at work may finish, so that their tokens are not spent twice.
    await crew.all();
    brake.pull({ reason: "needs-answer", detail: question.text });
  }

  if (choice === undefined || brake.stopped()) return due(context);

  context.say(`${question.text} ${question.choices.find(({ id }) => id === choice)?.text}.`);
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
export async function takeStep(context: JobContext, crew: Crew, step: Due): Promise<Step> {
  const { run, session, brake, watch } = context;
  const state = loadState(session);
  switch (step.action) {
    case "await-approval": {
      const baseline = openBaselineQuestion(state);
      return baseline
        ? answerQuestion(context, crew, baseline)
        : (await go(session, conversationOf(run))).step;
    }
    case "dispatch":
      await crew.launch(step.tasks);
      return due(context);
    case "wait":
      if (step.on === "user") {
        brake.pull({ reason: "user-abort", detail: "The session was paused." });
      }
      if (step.on === "agents" && !(await crew.next())) {
        await recordEvents(session, { type: "agents-gone" });
      }
      return due(context);
    case "ask":
      return state.question ? answerQuestion(context, crew, state.question) : due(context);
    case "close":
      await crew.all();
      if (hasFailed(state) && (await replan(context))) return due(context);
      return watch.check() || brake.stopped() ? step : closeSession(context);
    default:
      return unreachable(step);
  }
}
