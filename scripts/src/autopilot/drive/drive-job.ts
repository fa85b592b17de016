import { realpathSync } from "node:fs";
import { closeOf, endingOf, hasEnded, isPaused } from "../../engine/phase.ts";
import type { SessionState } from "../../engine/state.ts";
import { asWavegateError } from "../../errors/as-wavegate-error.ts";
import { abandon } from "../../session/actions/abandon.ts";
import { advance } from "../../session/actions/advance.ts";
import { go } from "../../session/actions/go.ts";
import { openWorkflow } from "../../session/actions/open-workflow.ts";
import { start } from "../../session/actions/start.ts";
import { loadState } from "../../session/journal/entries.ts";
import { recordEvents, withJournal } from "../../session/journal/journal.ts";
import type { Session } from "../../session/journal/session-files.ts";
import type { Step } from "../../session/steps/step.ts";
import { summarise } from "../../session/steps/summary.ts";
import { stopWorker } from "../../session/worker/start-worker.ts";
import { type AgentPool, createAgentPool } from "../agents/agent-pool.ts";
import { conversationOf, type JobContext, type RunContext } from "../control/context.ts";
import type { JobResult } from "../control/saved-run.ts";
import { type Job, saveRun } from "../control/saved-run.ts";
import { type RunStop, StopController } from "../control/stop.ts";
import { closedVerdict, jobResult } from "./job-result.ts";
import { checkAndSubmitPlan, makePlan } from "./make-plan.ts";
import { takeStep } from "./take-step.ts";

/** Starts the job's session if it has none yet, and records that this run now drives it. */
async function attachSession({ run, observer }: RunContext, job: Job): Promise<Session> {
  const conversation = conversationOf(run);
  const { workflow } = job.assignment;
  if (job.session === null && workflow) {
    job.session = (await openWorkflow(job.root, workflow, conversation)).id;
    job.cycles = 1;
    saveRun(run);
  }
  if (job.session === null) {
    const started = await start(job.root, { type: job.type, conversation, beside: true });
    for (const warning of "warnings" in started ? started.warnings : []) observer.say(warning);
    job.session = started.session;
    saveRun(run);
  }

  const session = { root: realpathSync.native(job.root), id: job.session };
  await recordEvents(
    session,
    { type: "autopilot-joined", run: run.id },
    { type: "resumed", conversation },
    { type: "agents-gone" },
  );

  return session;
}

/**
 * Submits the user's plan, or has the planner write one. Returns a result only if no valid plan
 * came of it. The session is then abandoned, since it holds no work and would block the next.
 */
async function firstPlan(context: JobContext): Promise<JobResult | undefined> {
  const { run, job, session, stopper } = context;
  const { plan } = job.assignment;
  const errors = plan
    ? await checkAndSubmitPlan(context, plan.text, plan.file).catch(
        (cause: unknown) => asWavegateError(cause).message,
      )
    : await makePlan(context);

  if (errors === undefined) {
    job.cycles = 1;
    saveRun(run);
    return undefined;
  }
  if (stopper.stopped()) return undefined;

  await abandon(session);
  return jobResult(job, { result: "fail", reason: "no-valid-plan", detail: errors });
}

/** Has the planner revise a plan that its reviewers object to. The user's own plan stands. */
async function answerObjections(context: JobContext, objections: string[]): Promise<Step> {
  const { run, job, session, stopper } = context;
  const feedback = ["Nothing has run yet. Reviewers object to the plan:", ...objections].join(
    "\n- ",
  );
  context.say(feedback);

  const isRevised = !job.assignment.plan && (await makePlan(context, feedback)) === undefined;
  const stands = !isRevised && !stopper.stopped();
  return (await (stands ? go(session, conversationOf(run)) : advance(session))).step;
}

/** Takes steps until the session ends. Undefined if the job is stopped first. */
async function runSteps(context: JobContext, agents: AgentPool): Promise<JobResult | undefined> {
  const { run, job, session, stopper, watchdog } = context;
  // With `persistence: false` the journal is deleted when the session ends, so keep the last state
  // that was read.
  let state = loadState(session);
  if (state.goal === null && !hasEnded(state)) {
    const failure = await firstPlan(context);
    if (failure) return failure;
  }
  if (stopper.stopped()) return undefined;

  let { step } = await advance(session);
  let lastSaid = "";
  while (step.action !== "done") {
    state = loadState(session);
    if (state.conversation !== conversationOf(run)) {
      stopper.stop({ reason: "user-abort", detail: "The session was taken up in an editor." });
    }

    if (watchdog.check() || stopper.stopped()) return undefined;
    if (step.action === "plan") {
      if (!step.objections) return undefined;
      step = await answerObjections(context, step.objections);
      continue;
    }

    if (step.action === "dispatch" && step.say !== lastSaid) context.say(step.say);
    lastSaid = step.say;
    step = await takeStep(context, agents, step);
  }

  if (state.pinned.config.persistence) state = loadState(session);
  let verdict = closedVerdict(job, state, step.say);
  if (endingOf(state)?.outcome === "abandoned") {
    verdict = { ...verdict, result: "fail", reason: "unfinished" };
  }

  if (step.summary.workflow?.passed === false) {
    verdict = { ...verdict, result: "fail", reason: verdict.reason ?? "failed-wave" };
  }

  return jobResult(job, verdict, { state, summary: step.summary });
}

/**
 * Pauses the session, unless an editor has taken it over. Pausing also ends any call that is
 * waiting for a check.
 */
function pauseOwnSession({ run, session }: JobContext): Promise<SessionState> {
  return withJournal(session, ({ state, record }) => {
    if (!hasEnded(state) && !isPaused(state) && state.conversation === conversationOf(run)) {
      record({ type: "paused" });
    }
    return state;
  });
}

async function terminate(
  context: JobContext,
  agents: AgentPool,
  stop: RunStop,
): Promise<JobResult> {
  const { job, session, stopper } = context;
  stopper.stop(stop);
  await agents.waitForAll();
  const state = await pauseOwnSession(context);
  // A commit that has begun is left to finish.
  if (isPaused(state) && !closeOf(state)) stopWorker(session);
  return jobResult(job, { result: "terminated", ...stop }, { state, summary: summarise(state) });
}

export function errorStop(cause: unknown): RunStop {
  const { code, message, hint } = asWavegateError(cause);
  // A veto's own hint is meant for a coordinator in an editor. Following it would take the session
  // away from this run.
  const nextStep =
    code === "vetoed" ? "The work is still in place. Fix the cause, then resume the run." : hint;
  return { reason: "error", detail: `${message}\n${nextStep}` };
}

async function driveSession(context: JobContext): Promise<JobResult> {
  const { stopper } = context;
  const agents = createAgentPool(context);
  // An error here can be ignored: `terminate` pauses again, and reports the same error.
  stopper.onStop(() => void pauseOwnSession(context).catch(() => {}));

  const result = await runSteps(context, agents).catch((cause: unknown) =>
    stopper.stop(errorStop(cause)),
  );
  if (result) return result;

  const stop = stopper.stopped() ?? { reason: "error", detail: "The session lost its plan." };
  return terminate(context, agents, stop);
}

/**
 * Takes one assignment from plan to commit, unless it is stopped first. Errors and stops are
 * returned as results too.
 */
export async function driveJob(
  outer: RunContext,
  job: Job,
  stopper = new StopController(outer.watchdog.stopper),
): Promise<JobResult> {
  const { run, observer } = outer;
  const say = (line: string): void =>
    observer.say(run.mode === "run" ? line : `#${job.assignment.issue} ${line}`);
  job.result = null;

  const result = await attachSession(outer, job)
    .then((session) => driveSession({ ...outer, job, session, stopper, say }))
    .catch((cause: unknown) => jobResult(job, { result: "terminated", ...errorStop(cause) }));
  job.result = result;
  saveRun(run);
  if (run.mode !== "run") say(`${result.result}: ${result.detail}`);

  return result;
}
