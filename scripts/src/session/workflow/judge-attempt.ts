import { summariseGateFailures } from "../../engine/describe-failures.ts";
import { newFailures } from "../../engine/select.ts";
import { runOf } from "../../engine/select-steps.ts";
import type { SessionState } from "../../engine/state.ts";
import type { Metric, StepRun, WorkflowStep } from "../../engine/workflow.ts";
import { snapshotTree } from "../../git/snapshot.ts";
import { clip, oneLine } from "../../text/phrases.ts";
import { runSessionGate } from "../chores/gates.ts";
import type { Session } from "../journal/session-files.ts";
import { runStepCommand } from "./run-command.ts";

/** A number by itself or before a unit, as in `12.5ms`. The 2 of `app2.js` is none. */
const NUMBER = /(?<![\w.-])-?(?:\d{1,3}(?:,\d{3})+|\d+)(?:\.\d+)?(?:e[+-]?\d+)?(?![\d.]\d)/gi;

/** What an attempt of a loop did. */
export interface StepAttempt {
  /** null if it ended well. */
  failure: string | null;
  /** The tree before it, and the files that it changed. */
  from: string;
  files: string[];
  /** Its agent's word on what it tried. */
  said: string;
}

export interface AttemptVerdict {
  change: Partial<StepRun>;
  /** Why its changes are to be put back, if they are. */
  discard?: string;
}

/** The last number that the metric's command prints, or why there is none. */
export async function measure(
  session: Session,
  state: SessionState,
  step: WorkflowStep,
  { run }: Metric,
): Promise<number | string> {
  const { output, failure, exitCode } = await runStepCommand(session, state, step, run, "metric");
  // `grep -c` exits 1 when it counts nothing.
  if (exitCode === 1 && output.trim() === "0") return 0;
  if (failure) return `The metric's command failed. ${failure}`;

  const last = output.match(NUMBER)?.at(-1);
  return last ? Number(last.replaceAll(",", "")) : "The metric's command printed no number.";
}

/** Why an attempt that improved the number cannot be kept all the same. */
async function whyNotGreen(
  { root }: Session,
  state: SessionState,
  { from, files }: StepAttempt,
): Promise<string | undefined> {
  const failures = newFailures(state, await runSessionGate(root, state, "full-gate", files));
  if (failures.length > 0) return `the gate is red: ${summariseGateFailures(failures)}`;

  const { findWeakening } = await import("../../integrity/find-weakening.ts");
  const { findings } = await findWeakening({ root, from, to: await snapshotTree(root), files });
  const [weakening] = findings;
  return weakening && `it weakens a check: ${weakening.file}: ${weakening.message}`;
}

async function judgeByMetric(
  session: Session,
  state: SessionState,
  step: WorkflowStep,
  { metric, max }: { metric: Metric; max: number },
  attempt: StepAttempt,
): Promise<AttemptVerdict> {
  const { scores, attempts: earlier, note } = runOf(state, step.id);
  const { first = 0, best = 0, kept = 0 } = scores ?? {};
  const attempts = earlier + 1;
  const isIdle = attempt.failure === null && attempt.files.length === 0;

  const score = isIdle
    ? "it changed nothing"
    : (attempt.failure ?? (await measure(session, state, step, metric)));
  let discard: string | undefined;
  if (typeof score === "string") discard = clip(oneLine(score), 300);
  else if (metric.better === "lower" ? score >= best : score <= best)
    discard = `${score} is no better`;
  else discard = await whyNotGreen(session, state, attempt);

  const now =
    discard === undefined ? { first, best: Number(score), kept: kept + 1 } : { first, best, kept };
  const outcome = discard === undefined ? `kept, at ${score}` : `put back: ${discard}`;
  const line = `Attempt ${attempts}, ${outcome}. ${clip(oneLine(attempt.said), 200)}`.trim();

  return {
    discard,
    change: {
      // Whoever changed nothing has run out of ideas.
      status: attempts >= max || isIdle ? "passed" : "running",
      attempts,
      tasks: [],
      scores: now,
      output: String(now.best),
      note: `${note}\n${line}`.trim(),
    },
  };
}

/** Decides whether a loop ends with this attempt, and whether the attempt is kept. */
export async function judgeAttempt(
  session: Session,
  state: SessionState,
  step: WorkflowStep,
  attempt: StepAttempt,
): Promise<AttemptVerdict> {
  const { loop } = step;
  const attempts = runOf(state, step.id).attempts + 1;
  if (!loop) {
    const status = attempt.failure === null ? "passed" : "failed";
    return { change: { status, attempts, note: attempt.failure ?? "" } };
  }
  if ("metric" in loop) return judgeByMetric(session, state, step, loop, attempt);

  const { failure } = await runStepCommand(session, state, step, loop.until, "until");
  if (failure === null) return { change: { status: "passed", attempts, note: "" } };

  const note = [attempt.failure, `\`${loop.until}\` still fails. ${failure}`]
    .filter(Boolean)
    .join("\n");
  return attempts >= loop.max
    ? { change: { status: "failed", attempts, note } }
    : { change: { attempts, note, tasks: [] } };
}
