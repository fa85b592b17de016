import { summariseGateFailures } from "../../engine/describe-failures.ts";
import type {
  AcceptanceResult,
  Commit,
  Filed,
  JournalEntry,
  Parked,
  Report,
  SessionEvent,
} from "../../engine/events.ts";
import type { StepRun } from "../../engine/workflow.ts";
import { failuresOf } from "../../gate/failures.ts";
import type { GateRun } from "../../gate/types.ts";
import { describeFinding, isBlocking } from "../../review/types.ts";
import { clip, count, listSome, oneLine } from "../../text/phrases.ts";

export type Tone = "plain" | "good" | "warn" | "bad";

/** One journal entry, in words. */
export interface ProgressEvent {
  at: string;
  type: SessionEvent["type"];
  task: string | null;
  tone: Tone;
  text: string;
}

type Narration = [tone: Tone, text: string];

function narrateGate(run: GateRun): Narration {
  const { variant, passed, checks } = run;
  const name = variant === "full-gate" ? "full" : variant;
  const ran = checks
    .filter(({ status }) => status !== "skip")
    .map((check) => `${check.name} ${check.status}`);

  const results = ran.join(", ") || "no check ran";
  if (passed) return ["good", `The ${name} gate is green: ${results}`];
  return ["bad", `The ${name} gate is red: ${summariseGateFailures(failuresOf(run)) || results}`];
}

function narrateReport({ status, note, review }: Report): Narration {
  if (!review) {
    return [status === "done" ? "plain" : "warn", `Reports "${status}"${note && `: ${note}`}`];
  }

  const unmet = review.verdicts.filter(({ met }) => !met).map(({ says }) => `"${says}" is not met`);
  const objections = [...review.findings.map(describeFinding), ...unmet];
  if (objections.length === 0) return ["good", "The review has no objection"];

  const holdsWaveBack = unmet.length > 0 || review.findings.some(isBlocking);
  return [holdsWaveBack ? "warn" : "plain", `The review finds: ${listSome(objections, 3)}`];
}

function narrateProof(results: readonly AcceptanceResult[]): Narration | undefined {
  const proved = results.filter(({ evidence }) => evidence === "proved").map(({ run }) => run);
  if (proved.length === 0) return undefined;
  return ["good", `Proved: ${listSome(proved)} passes, and fails without the change`];
}

/** A command that exits 0 is refused too if it shows nothing, and "fails" would mislead. */
const describeRefusal = ({ run, output }: AcceptanceResult): string =>
  /^(Exit (?!0)|No end)/.test(output) ? `${run} fails` : `${run}. ${output.split(/\.\s|\n/)[0]}`;

function narrateVerification({
  results,
  noisy,
}: Extract<SessionEvent, { type: "verified" }>): Narration | undefined {
  const failed = results.filter(({ passed }) => !passed);
  if (results.length === 0) return undefined;
  if (failed.length === 0) {
    return narrateProof(results) ?? ["good", `${listSome(results.map(({ run }) => run))} passes`];
  }

  return noisy
    ? [
        "warn",
        `${listSome(failed.map(({ run }) => run))} fails beside other writers, and will run again alone`,
      ]
    : ["bad", `Not done after all: ${listSome(failed.map(describeRefusal))}`];
}

function narrateSavedWork(saved: Record<string, Parked | null>): Narration | undefined {
  const files = Object.values(saved).flatMap((parked) => parked?.files ?? []);
  if (files.length === 0) return undefined;
  return ["plain", `Unfinished work is parked on a git ref: ${listSome(files)}`];
}

function narrateStep(
  step: string,
  { status, note, attempts }: Partial<StepRun>,
): Narration | undefined {
  // A loop's note grows by a line for each attempt.
  const lines = note?.split("\n") ?? [];
  const reason = clip(oneLine((status === "failed" ? note : lines.at(-1)) ?? ""), 300);
  if (status === undefined || status === "running") {
    return attempts ? ["plain", `Step ${step}: ${reason}`] : undefined;
  }

  const tone = status === "passed" ? "good" : "plain";
  return [status === "failed" ? "bad" : tone, `Step ${step} ${status}${reason && `: ${reason}`}`];
}

function narrateCommit({ id, files }: Commit): Narration {
  if (!id) return ["plain", "Nothing to commit"];
  return ["good", `Committed ${id.slice(0, 7)}: ${count(files.length, "file")}`];
}

function narrateCarryover({ issues }: Filed): Narration | undefined {
  if (issues.length === 0) return undefined;

  const tasks = issues.map(({ task, issue, status }) =>
    issue ? `${task} (issue #${issue})` : `${task} (${status})`,
  );
  return ["warn", `Carried over: ${listSome(tasks)}`];
}

function narrateEvent(event: SessionEvent): Narration | undefined {
  switch (event.type) {
    case "baseline-ended":
    case "gate-ended":
      return narrateGate(event.run);

    case "plan-submitted":
      if (event.tasks.length === 0) return undefined;
      return [
        "plain",
        `The plan has ${count(event.tasks.length, "task")} in ${count(event.waves.length, "wave")}`,
      ];

    case "approved":
      return ["plain", "The plan is approved"];

    case "dispatched":
      return [
        "plain",
        `Starting ${listSome(event.tasks)}${event.tasks.length > 1 ? " in parallel" : ""}`,
      ];

    case "write-refused":
      return ["bad", `The hook refused a write to ${event.path}, which is outside its paths`];

    case "step-changed":
      return narrateStep(event.step, event.change);

    case "paths-taken":
      return ["warn", `Takes ${listSome(event.paths)}, which the plan did not foresee`];

    case "task-continued":
      return ["warn", "Its agent hears why, and goes on"];

    case "reported":
      return narrateReport(event.report);

    case "verified":
      return narrateVerification(event);

    case "tried":
      return narrateProof(event.results);

    case "tripped":
      return ["bad", `The circuit breaker stopped its agent: ${event.reason}`];

    case "task-given-up":
      return ["warn", `Given up: ${event.reason}`];

    case "work-saved":
      return narrateSavedWork(event.saved);

    case "asked":
      return ["warn", `Question: ${event.question.text}`];

    case "answered":
      return ["plain", `Answer: ${event.choice}`];

    case "paused":
      return ["warn", "The session is paused"];

    case "chore-failed":
      return ["bad", event.error.message];

    case "rechecked":
      return ["plain", "Every acceptance command has run again on the final files"];

    case "committed":
      return narrateCommit(event.commit);

    case "pushed":
      if (event.result.status === "skipped") return undefined;
      return [event.result.status === "pushed" ? "good" : "bad", event.result.message];

    case "issues-filed":
      return narrateCarryover(event.filed);

    case "ended":
      return [event.outcome === "closed" ? "good" : "warn", `The session is ${event.outcome}`];

    default:
      return undefined;
  }
}

/** A session's journal in words, for a progress display. Bookkeeping entries are left out. */
export function narrate(entries: readonly JournalEntry[]): ProgressEvent[] {
  const events: ProgressEvent[] = [];
  for (const entry of entries) {
    const narration = narrateEvent(entry);
    if (!narration) continue;

    const [tone, text] = narration;
    const task = "task" in entry && typeof entry.task === "string" ? entry.task : null;
    events.push({ at: entry.at, type: entry.type, task, tone, text });
  }
  return events;
}
