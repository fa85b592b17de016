// One word for a session's work, with all that it rests on. /docs/evidence.md states the rule.
import { levelOfResult, remainderOf } from "../../engine/evidence.ts";
import { endingOf } from "../../engine/phase.ts";
import {
  allTasks,
  blockingFailures,
  droppedTasks,
  finishedIssues,
  passedWriters,
  plannedOnly,
} from "../../engine/select.ts";
import type { SessionState, TaskState } from "../../engine/state.ts";
import type { CheckStatus } from "../../gate/types.ts";
import type { Readiness } from "../../learning/session-record.ts";
import { commandsOf, statementsOf } from "../../plan/types.ts";
import { maskCredentials } from "../../secrets/mask-credentials.ts";
import { codeSpan } from "../../text/markdown.ts";
import { clip, count, listSome, oneLine } from "../../text/phrases.ts";
import { openBlockingFindings, verdictsOn } from "./review-summary.ts";

const LONGEST_TEXT = 200;

interface CriterionEvidence {
  task: string;
  /** Its command, or its words. */
  criterion: string;
  evidence: "proved" | "held" | "judged" | "none";
}

interface MeasureResult {
  name: string;
  status: CheckStatus;
  blocking: boolean;
  /** Its figure, or why it has none. */
  says: string;
}

export interface SessionVerdict {
  verdict: Readiness;
  /** Why it is not `ready`. */
  reasons: string[];
  criteria: CriterionEvidence[];
  measures: MeasureResult[];
}

function criteriaOf(state: SessionState, entry: TaskState): CriterionEvidence[] {
  const { task, status, results } = entry;
  const verdicts = verdictsOn(state);
  // What a task showed before it was given up is not in the commit.
  const row = (text: string, evidence: CriterionEvidence["evidence"]): CriterionEvidence => ({
    task: task.id,
    criterion: clip(oneLine(maskCredentials(text)), LONGEST_TEXT),
    evidence: status === "passed" ? evidence : "none",
  });

  return [
    ...commandsOf(task).map((command) => {
      const result = results.find(({ run }) => run === command);
      return row(command, result?.passed ? levelOfResult(result) : "none");
    }),
    ...statementsOf(task).map((says, at) =>
      row(says, verdicts.get(`${task.id}#${at + 1}`)?.met ? "judged" : "none"),
    ),
  ];
}

function measuresOf({ pinned, gates }: SessionState): MeasureResult[] {
  const checks = gates.at(-1)?.run.checks ?? [];
  return checks
    .filter(({ name }) => pinned.gate.checks.some((check) => check.name === name && check.computed))
    .map(({ name, status, blocking, measure, note, diagnostics }) => {
      const says = measure ?? note ?? diagnostics[0]?.message ?? "";
      return { name, status, blocking, says: clip(oneLine(says), LONGEST_TEXT) };
    });
}

function whyBlocked(state: SessionState, planned: readonly TaskState[]): (string | false)[] {
  const run = state.gates.at(-1)?.run;
  const failing = run ? blockingFailures(state, run).map(({ check }) => check) : [];
  const findings = openBlockingFindings(state).length;
  const unmet = [...verdictsOn(state).values()].filter(({ met }) => !met).map(({ id }) => id);

  return [
    endingOf(state)?.outcome === "abandoned" && "The session was abandoned.",
    state.workWithheld && "No code is committed.",
    !planned.some(({ status }) => status === "passed") && "No task passed.",
    failing.length > 0 && `The gate fails: ${listSome(failing)}.`,
    findings > 0 && `No review has seen ${count(findings, "critical or high finding")} fixed.`,
    unmet.length > 0 && `A reviewer found ${listSome(unmet)} unmet.`,
  ];
}

function whyUnready(
  state: SessionState,
  planned: readonly TaskState[],
  { criteria, measures }: Pick<SessionVerdict, "criteria" | "measures">,
): (string | false)[] {
  const undone = [
    ...planned.filter(({ status }) => status !== "passed").map(({ task }) => task.id),
    ...droppedTasks(state).map(({ id }) => id),
  ];
  const unshown = criteria
    .filter(({ task, evidence }) => evidence === "none" && !undone.includes(task))
    .map(({ task }) => task);
  const open = finishedIssues(state).filter((issue) => remainderOf(state, issue));
  const unmeasured = measures.filter(({ status, blocking }) => status === "skip" && blocking);
  const run = state.gates.at(-1)?.run;
  const isGated =
    run?.variant === "full-gate" && run.checks.some(({ status }) => status === "pass");

  return [
    undone.length > 0 && `Not done: ${listSome(undone)}.`,
    unshown.length > 0 && `A criterion has no evidence in ${listSome([...new Set(unshown)])}.`,
    open.length > 0 && `Something remains of issue ${listSome(open.map(String))}.`,
    unmeasured.length > 0 && `Not measured: ${listSome(unmeasured.map(({ name }) => name))}.`,
    passedWriters(state).length > 0 && !isGated && "No check of the full gate has passed.",
  ];
}

export function sessionVerdict(state: SessionState): SessionVerdict {
  const planned = plannedOnly(allTasks(state));
  const criteria = planned.flatMap((entry) => criteriaOf(state, entry));
  const measures = measuresOf(state);
  const blocks = whyBlocked(state, planned).filter((reason) => reason !== false);
  const lacks = whyUnready(state, planned, { criteria, measures }).filter(
    (reason) => reason !== false,
  );

  const short = lacks.length > 0 ? "needs-work" : "ready";
  const verdict = blocks.length > 0 ? "blocked" : short;
  return { verdict, reasons: [...blocks, ...lacks], criteria, measures };
}

/** For a pull request. What a plan or a tool wrote is set as code, so that it stays text. */
export function verdictMarkdown({ verdict, reasons, criteria, measures }: SessionVerdict): string {
  const list = (title: string, items: string[]): string[] =>
    items.length > 0 ? [`${title}:\n${items.map((item) => `- ${item}`).join("\n")}`] : [];

  return [
    [`Verdict: **${verdict}**.`, ...reasons].join(" "),
    ...list(
      "Evidence",
      criteria.map(
        ({ task, criterion, evidence }) => `${evidence}: ${codeSpan(criterion)} (${task})`,
      ),
    ),
    ...list(
      "Measures",
      measures.map(({ name, status, blocking, says }) =>
        [`${name}: ${status}`, !blocking && "(does not block)", says && codeSpan(says)]
          .filter(Boolean)
          .join(" "),
      ),
    ),
  ].join("\n\n");
}
