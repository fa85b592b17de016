import { rmSync } from "node:fs";
import { summariseGateFailures } from "../../engine/describe-failures.ts";
import { baselineFailures } from "../../engine/select.ts";
import type { SessionState } from "../../engine/state.ts";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { activeLearnings } from "../../learning/surface.ts";
import { ownCommand } from "../../process/own-command.ts";
import { submitPlan } from "../../session/actions/submit-plan.ts";
import { loadState } from "../../session/journal/entries.ts";
import { planFile } from "../../session/journal/session-files.ts";
import { readUserFile, writeAtomic } from "../../store/files.ts";
import { fenced } from "../../text/markdown.ts";
import { planningGuide, stagePrompt } from "../agents/prompts.ts";
import { runAgent } from "../agents/run-agent.ts";
import type { JobContext } from "../control/context.ts";
import { checkPlan, criterionText } from "./check-plan.ts";

const TRIES = 3;
const LESSONS = 10;
/** No task of a plan has a dot in its id, so the hook lets the planner write nothing. */
const PLANNER = "plan.0";
const FENCED = /^(`{3,})[ \t]*(?:ya?ml|json)?[ \t]*\r?\n([\s\S]*?)^\1[ \t]*\r?$/gim;

/** The last fenced block that looks like a plan, or else the whole reply. */
function planIn(reply: string): string {
  const blocks = [...reply.matchAll(FENCED)].map(([, , body = ""]) => body);
  return blocks.findLast((body) => /^\W*tasks"?\s*:|"tasks"\s*:/m.test(body)) ?? reply;
}

function facts({ job, session, run }: JobContext, state: SessionState): string {
  const { config, gate, sessionType } = state.pinned;
  const red = run.settings.acceptBaseline ? [] : baselineFailures(state);
  const lines = [
    `This is a ${sessionType} session.`,
    ...gate.checks.flatMap(({ name, command }) =>
      command ? `The project's ${name} check: ${command}` : [],
    ),
    ...(red.length > 0
      ? [`These fail already, and have to pass at the end: ${summariseGateFailures(red)}`]
      : []),
    ...(job.branch ? ["Plan no git work."] : []),
    ...job.assignment.required.map(
      (one) => `Some task has to have this acceptance, word for word: ${criterionText(one)}`,
    ),
    ...(config.special ? [`The project asks of every session: ${config.special}`] : []),
    ...activeLearnings(session.root, Date.now())
      .slice(0, LESSONS)
      .map(({ subject, insight }) => `Learnt about ${subject}: ${insight}`),
  ];

  return lines.map((line) => `- ${line}`).join("\n");
}

/** The planner's plan. Undefined where the job was stopped, or is stopped now because the runner is at fault. */
async function askPlanner(context: JobContext, feedback: string): Promise<string | undefined> {
  const { job, session, brake, watch } = context;
  const file = planFile(session);
  const values = {
    goal: job.assignment.text,
    facts: facts(context, loadState(session)),
    guide: planningGuide(),
    feedback,
  };

  for (let faults = 0; !watch.check() && !brake.stopped(); ) {
    rmSync(file, { force: true });
    const { text, cutShort, log } = await runAgent(context, {
      ...{
        stage: "planner",
        task: PLANNER,
        access: "plan",
        maxTurns: null,
        starting: 1,
        cwd: session.root,
      },
      prompt: stagePrompt("plan", values),
      commands: [`${ownCommand("issues", "show")} *`],
      env: { WAVEGATE_PLAN_FILE: file },
    });
    if (!cutShort) return readUserFile(file)?.text ?? planIn(text);

    if (cutShort.by !== "budget" && ++faults === 2) {
      brake.pull({
        reason: "runner-failed",
        detail: `The planner's runner failed twice. ${cutShort.message}\nFull output: ${log}`,
      });
    }
  }

  return undefined;
}

/** Checks a plan and puts it in force. */
export async function putPlan(context: JobContext, text: string, file: string): Promise<void> {
  const { session } = context;
  checkPlan(context, loadState(session), text, file);
  writeAtomic(planFile(session), text);
  for (const warning of (await submitPlan(session, text, file)).warnings) context.say(warning);
}

/**
 * Has the planner write a plan, or a revision after `failure`. An invalid one goes back with its errors.
 * Returns the last errors where none was put in force.
 */
export async function makePlan(context: JobContext, failure?: string): Promise<string | undefined> {
  const situation = failure === undefined ? "" : stagePrompt("replan", { failure });
  let fixing = "";
  let errors = "The planner was stopped.";

  for (let tries = 0; tries < TRIES; tries++) {
    const text = await askPlanner(context, [situation, fixing].join("\n"));
    if (text === undefined) break;

    try {
      await putPlan(context, text, "plan");
      return undefined;
    } catch (cause) {
      if (
        !(
          cause instanceof WavegateError &&
          ["invalid-plan", "too-large", "vetoed"].includes(cause.code)
        )
      ) {
        throw cause;
      }

      errors = cause.message;
      fixing = stagePrompt("mend-plan", { plan: fenced(text, "yaml"), errors: fenced(errors) });
      context.say(errors);
    }
  }

  return errors;
}
