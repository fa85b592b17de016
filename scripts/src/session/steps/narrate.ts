import type { JournalEntry, Report, SessionEvent } from "../../engine/events.ts";
import type { GateRun } from "../../gate/types.ts";
import { describeFinding, isBlocking } from "../../review/types.ts";
import { count, listSome } from "../../text/phrases.ts";

export type Tone = "plain" | "good" | "warn" | "bad";

/** One journal entry, in words. */
export interface ProgressEvent {
  at: string;
  type: SessionEvent["type"];
  task: string | null;
  tone: Tone;
  text: string;
}

type Words = [tone: Tone, text: string];

function gateWords({ variant, passed, checks }: GateRun): Words {
  const name = variant === "full-gate" ? "full" : variant;
  const ran = checks
    .filter(({ status }) => status !== "skip")
    .map((check) => `${check.name} ${check.status}`);

  return [
    passed ? "good" : "bad",
    `The ${name} gate is ${passed ? "green" : "red"}: ${ran.join(", ") || "no check ran"}`,
  ];
}

function reportWords({ status, note, review }: Report): Words {
  if (!review) {
    return [status === "done" ? "plain" : "warn", `Reports "${status}"${note && `: ${note}`}`];
  }

  const unmet = review.verdicts.filter(({ met }) => !met).map(({ says }) => `"${says}" is not met`);
  const objections = [...review.findings.map(describeFinding), ...unmet];
  if (objections.length === 0) return ["good", "The review has no objection"];

  const isGrave = unmet.length > 0 || review.findings.some(isBlocking);
  return [isGrave ? "warn" : "plain", `The review finds: ${listSome(objections, 3)}`];
}

function verdictWords({
  results,
  noisy,
}: Extract<SessionEvent, { type: "verified" }>): Words | undefined {
  const failed = results.filter(({ passed }) => !passed).map(({ run }) => run);
  if (results.length === 0) return undefined;
  if (failed.length === 0) {
    return ["good", `Proved: ${listSome(results.map(({ run }) => run))} passes`];
  }

  return noisy
    ? ["warn", `${listSome(failed)} fails beside other writers, and will run again alone`]
    : ["bad", `Not done after all: ${listSome(failed)} fails`];
}

function wordsFor(event: SessionEvent): Words | undefined {
  switch (event.type) {
    case "baseline-ended":
    case "gate-ended":
      return gateWords(event.run);
    case "plan-submitted":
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
    case "reported":
      return reportWords(event.report);
    case "verified":
      return verdictWords(event);
    case "tripped":
      return ["bad", `The circuit breaker stopped its agent: ${event.reason}`];
    case "task-given-up":
      return ["warn", `Given up: ${event.reason}`];
    case "work-saved": {
      const files = Object.values(event.saved).flatMap((parked) => parked?.files ?? []);
      return files.length > 0
        ? ["plain", `Unfinished work is parked on a git ref: ${listSome(files)}`]
        : undefined;
    }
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
    case "committed": {
      const { id, files } = event.commit;
      return id
        ? ["good", `Committed ${id.slice(0, 7)}: ${count(files.length, "file")}`]
        : ["plain", "Nothing to commit"];
    }
    case "pushed":
      if (event.result.status === "skipped") return undefined;
      return [event.result.status === "pushed" ? "good" : "bad", event.result.message];
    case "issues-filed": {
      const issues = event.filed.issues.map(
        ({ task, issue, status }) => `${task} (${issue ? `issue #${issue}` : status})`,
      );
      return issues.length > 0 ? ["warn", `Carried over: ${listSome(issues)}`] : undefined;
    }
    case "ended":
      return [event.outcome === "closed" ? "good" : "warn", `The session is ${event.outcome}`];
    default:
      return undefined;
  }
}

/** The story of a session. Bookkeeping is left out. */
export function narrate(entries: readonly JournalEntry[]): ProgressEvent[] {
  return entries.flatMap((entry) => {
    const words = wordsFor(entry);
    const task = "task" in entry && typeof entry.task === "string" ? entry.task : null;
    return words ? { at: entry.at, type: entry.type, task, tone: words[0], text: words[1] } : [];
  });
}
