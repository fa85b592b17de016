import { rmSync } from "node:fs";
import { summariseGateFailures } from "../../engine/describe-failures.ts";
import { baselineFailures } from "../../engine/select.ts";
import type { SessionState } from "../../engine/state.ts";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { activeLearnings } from "../../learning/surface.ts";
import { wavegateCommand } from "../../process/wavegate-command.ts";
import { submitPlan } from "../../session/actions/submit-plan.ts";
import { loadState } from "../../session/journal/entries.ts";
import { planFile } from "../../session/journal/session-files.ts";
import { readUserFile, writeAtomic } from "../../store/files.ts";
import { fenced } from "../../text/markdown.ts";
import { codeFences } from "../../text/parse-markdown.ts";
import { planningGuide, stagePrompt } from "../agents/prompts.ts";
import { runAgent } from "../agents/run-agent.ts";
import type { JobContext } from "../control/context.ts";
import { checkPlan, criterionText } from "./check-plan.ts";

const MAX_TRIES = 3;
const MAX_LEARNINGS = 10;
/** The planner's task id. No real task has a dot in its id, so the hook refuses all its writes. */
const PLANNER = "plan.0";

/** The last fenced block that looks like a plan, or else the whole reply. */
function planIn(reply: string): string {
  const blocks = codeFences(reply)
    .filter(({ info }) => /^(ya?ml|json)?$/i.test(info))
    .map(({ code }) => `${code.join("\n")}\n`);
  return blocks.findLast((body) => /^\W*tasks"?\s*:|"tasks"\s*:/m.test(body)) ?? reply;
}

function facts({ job, session, run }: JobContext, state: SessionState): string {
  const { config, gate, sessionType } = state.pinned;
  const lines = [`This is a ${sessionType} session.`];

  for (const { name, command, cwd } of gate.checks) {
    if (command)
      lines.push(`The project's ${name} check: ${command}${cwd === "." ? "" : ` (in ${cwd})`}`);
  }

  const failing = run.settings.acceptBaseline ? [] : baselineFailures(state);
  if (failing.length > 0) {
    lines.push(
      `These fail already, and have to pass at the end: ${summariseGateFailures(failing)}`,
    );
  }

  if (job.branch) lines.push("Plan no git work.");
  for (const criterion of job.assignment.required) {
    lines.push(`Some task has to have this acceptance, word for word: ${criterionText(criterion)}`);
  }

  if (config.special) lines.push(`The project asks of every session: ${config.special}`);
  const learnings = activeLearnings(session.root, Date.now()).slice(0, MAX_LEARNINGS);
  for (const { subject, insight } of learnings) lines.push(`Learnt about ${subject}: ${insight}`);

  return lines.map((line) => `- ${line}`).join("\n");
}

/**
 * Runs the planner and returns its plan. Undefined if the job was stopped, which this function does
 * itself once the runner has failed twice.
 */
async function askPlanner(context: JobContext, feedback: string): Promise<string | undefined> {
  const { job, session, stopper, watchdog } = context;
  const file = planFile(session);
  const values = {
    goal: job.assignment.text,
    facts: facts(context, loadState(session)),
    guide: planningGuide(),
    feedback,
  };

  let runnerFailures = 0;
  while (!watchdog.check() && !stopper.stopped()) {
    rmSync(file, { force: true });
    const { text, cutShort, log } = await runAgent(context, {
      stage: "planner",
      task: PLANNER,
      access: "plan",
      maxTurns: null,
      starting: 1,
      cwd: session.root,
      prompt: stagePrompt("plan", values),
      commands: [`${wavegateCommand("issues", "show")} *`],
      env: { WAVEGATE_PLAN_FILE: file },
    });
    if (!cutShort) return readUserFile(file)?.text ?? planIn(text);

    if (cutShort.by !== "budget" && ++runnerFailures === 2) {
      stopper.stop({
        reason: "runner-failed",
        detail: `The planner's runner failed twice. ${cutShort.message}\nFull output: ${log}`,
      });
    }
  }

  return undefined;
}

/** Whether the error is one that the planner could fix by writing another plan. */
const isPlanRejection = (cause: unknown): cause is WavegateError =>
  cause instanceof WavegateError && ["invalid-plan", "too-large", "vetoed"].includes(cause.code);

export async function checkAndSubmitPlan(
  context: JobContext,
  text: string,
  file: string,
): Promise<void> {
  const { session } = context;
  checkPlan(context, loadState(session), text, file);
  writeAtomic(planFile(session), text);
  for (const warning of (await submitPlan(session, text, file)).warnings) context.say(warning);
}

/**
 * Has the planner write a plan, or a revision after `failure`. An invalid plan goes back to the
 * planner with its errors. Returns undefined on success, and otherwise the last errors.
 */
export async function makePlan(context: JobContext, failure?: string): Promise<string | undefined> {
  const situation = failure === undefined ? "" : stagePrompt("replan", { failure });
  let correction = "";
  let errors = "The planner was stopped.";

  for (let tries = 0; tries < MAX_TRIES; tries++) {
    const text = await askPlanner(context, [situation, correction].join("\n"));
    if (text === undefined) break;

    try {
      await checkAndSubmitPlan(context, text, "plan");
      return undefined;
    } catch (cause) {
      if (!isPlanRejection(cause)) throw cause;

      errors = cause.message;
      correction = stagePrompt("mend-plan", { plan: fenced(text, "yaml"), errors: fenced(errors) });
      context.say(errors);
    }
  }

  return errors;
}
