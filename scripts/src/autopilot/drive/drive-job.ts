import { realpathSync } from "node:fs";
import { closeOf, endingOf, hasEnded, isPaused } from "../../engine/phase.ts";
import type { SessionState } from "../../engine/state.ts";
import { asWavegateError } from "../../errors/as-wavegate-error.ts";
import { abandon } from "../../session/actions/abandon.ts";
import { advance } from "../../session/actions/advance.ts";
import { start } from "../../session/actions/start.ts";
import { loadState } from "../../session/journal/entries.ts";
import { recordEvents, withJournal } from "../../session/journal/journal.ts";
import type { Session } from "../../session/journal/session-files.ts";
import { summarise } from "../../session/steps/summary.ts";
import { stopWorker } from "../../session/worker/start-worker.ts";
import { type Crew, makeCrew } from "../agents/crew.ts";
import { conversationOf, type JobContext, type RunContext } from "../control/context.ts";
import type { JobResult } from "../control/saved-run.ts";
import { type Job, saveRun } from "../control/saved-run.ts";
import { Brake, type RunStop } from "../control/stop.ts";
import { closedVerdict, jobResult } from "./job-result.ts";
import { makePlan, putPlan } from "./make-plan.ts";
import { takeStep } from "./take-step.ts";

async function takeUp({ run, audience }: RunContext, job: Job): Promise<Session> {
  const conversation = conversationOf(run);
  if (job.session === null) {
    const started = await start(job.root, { type: job.type, conversation, beside: true });
    for (const warning of "warnings" in started ? started.warnings : []) audience.say(warning);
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

/** A session with no plan holds no work, and would only be in the next one's way. */
async function firstPlan(context: JobContext): Promise<JobResult | undefined> {
  const { run, job, session, brake } = context;
  const { plan } = job.assignment;
  const errors = plan
    ? await putPlan(context, plan.text, plan.file).catch(
        (cause: unknown) => asWavegateError(cause).message,
      )
    : await makePlan(context);

  if (errors === undefined) {
    job.cycles = 1;
    saveRun(run);
  }

  if (errors === undefined || brake.stopped()) return undefined;

  await abandon(session);
  return jobResult(job, { result: "fail", reason: "no-valid-plan", detail: errors });
}

/** The result, or nothing once the brake is pulled. */
async function loop(context: JobContext, crew: Crew): Promise<JobResult | undefined> {
  const { run, job, session, brake, watch } = context;
  // With `persistence: false` the journal goes when the session ends, so the last state seen is kept.
  let state = loadState(session);
  const unplanned = state.goal === null && !hasEnded(state) ? await firstPlan(context) : undefined;
  if (unplanned || brake.stopped()) return unplanned;

  let { step } = await advance(session);
  let said = "";
  while (step.action !== "done") {
    state = loadState(session);
    if (state.conversation !== conversationOf(run)) {
      brake.pull({ reason: "user-abort", detail: "The session was taken up in an editor." });
    }

    if (watch.check() || brake.stopped() || step.action === "plan") return undefined;

    if (step.action === "dispatch" && step.say !== said) context.say(step.say);
    said = step.say;
    step = await takeStep(context, crew, step);
  }

  if (state.pinned.config.persistence) state = loadState(session);
  const verdict = closedVerdict(job, state, step.say);
  const wasAbandoned = endingOf(state)?.outcome === "abandoned";

  return jobResult(
    job,
    wasAbandoned ? { ...verdict, result: "fail", reason: "unfinished" } : verdict,
    {
      state,
      summary: step.summary,
    },
  );
}

/** Pausing also makes a call that waits on a check return. */
function pauseOwn({ run, session }: JobContext): Promise<SessionState> {
  return withJournal(session, ({ state, record }) => {
    if (!hasEnded(state) && !isPaused(state) && state.conversation === conversationOf(run)) {
      record({ type: "paused" });
    }
    return state;
  });
}

async function terminate(context: JobContext, crew: Crew, stop: RunStop): Promise<JobResult> {
  const { job, session, brake } = context;
  brake.pull(stop);
  await crew.all();
  const state = await pauseOwn(context);
  // A commit that has begun is left to finish.
  if (isPaused(state) && !closeOf(state)) stopWorker(session);
  return jobResult(job, { result: "terminated", ...stop }, { state, summary: summarise(state) });
}

export function errorStop(cause: unknown): RunStop {
  const { code, message, hint } = asWavegateError(cause);
  // A veto's own hint is for a coordinator, and would take the session away from the run.
  const nextStep =
    code === "vetoed" ? "The work is still in place. Fix the cause, then resume the run." : hint;
  return { reason: "error", detail: `${message}\n${nextStep}` };
}

async function driveSession(context: JobContext): Promise<JobResult> {
  const { brake } = context;
  const crew = makeCrew(context);
  // If this fails, so does the pause at the end, which reports it.
  brake.onStop(() => void pauseOwn(context).catch(() => {}));

  const result = await loop(context, crew).catch((cause: unknown) => brake.pull(errorStop(cause)));
  return (
    result ??
    terminate(
      context,
      crew,
      brake.stopped() ?? { reason: "error", detail: "The session lost its plan." },
    )
  );
}

/** Takes one assignment from plan to commit, or as far as its brake lets it. Every ending is a result. */
export async function driveJob(
  outer: RunContext,
  job: Job,
  brake = new Brake(outer.watch.brake),
): Promise<JobResult> {
  const { run, audience } = outer;
  const say = (line: string): void =>
    audience.say(run.mode === "run" ? line : `#${job.assignment.issue} ${line}`);
  job.result = null;

  const result = await takeUp(outer, job)
    .then((session) => driveSession({ ...outer, job, session, brake, say }))
    .catch((cause: unknown) => jobResult(job, { result: "terminated", ...errorStop(cause) }));
  job.result = result;
  saveRun(run);
  if (run.mode !== "run") say(`${result.result}: ${result.detail}`);

  return result;
}
