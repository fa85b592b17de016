import type { StepResult } from "../../session/actions/advance.ts";
import type { ShownQuestion, ShownWave, Step, WholeSummary } from "../../session/steps/step.ts";
import { describeLevels } from "../../session/steps/summary.ts";
import type { WorkflowSummary } from "../../session/steps/workflow-summary.ts";
import { colour, type Outcome, printable } from "../output.ts";

function taskLines(task: ShownWave["tasks"][number]): string[] {
  const { id, title, paths, needs, accept, declares, git } = task;
  const after = needs.length > 0 ? colour.dim(`  (after ${needs.join(", ")})`) : "";

  return [
    `  ${colour.cyan(id)}  ${title}${after}`,
    git ? `    git:    ${git.trim()}` : `    writes: ${paths.join(", ") || "nothing"}`,
    ...(declares ? [`    may:    ${declares.join(", ")}`] : []),
    ...accept.map(({ run, says }) =>
      run === undefined ? `    judged: ${says}` : `    runs:   ${run}`,
    ),
  ];
}

function renderWaves(waves: readonly ShownWave[]): string[] {
  return waves.flatMap(({ wave, role, tasks }) => [
    colour.bold(`Wave ${wave}: ${role}`),
    ...tasks.flatMap(taskLines),
  ]);
}

export function renderChoices({ choices, recommended }: ShownQuestion): string[] {
  return choices.map(
    ({ id, text }) =>
      `  ${colour.cyan(id)}  ${text}${id === recommended ? colour.dim(" (recommended)") : ""}`,
  );
}

export function renderWorkflowSteps({ steps }: WorkflowSummary): string[] {
  return steps.map(({ id, status, output, note }) =>
    printable([`  ${status.padEnd(8)} ${id}`, output, note].filter(Boolean).join("\n")).replaceAll(
      "\n",
      "\n           ",
    ),
  );
}

function renderVerdict({ verdict, reasons, criteria, measures }: WholeSummary): string[] {
  const paint = { ready: colour.green, "needs-work": colour.yellow, blocked: colour.red }[verdict];
  return [
    [`Verdict: ${paint(verdict)}.`, ...reasons].join(" "),
    ...criteria.map(
      ({ task, criterion, evidence }) => `  ${evidence.padEnd(7)}  ${task}  ${criterion}`,
    ),
    ...measures.map(({ name, status, says }) => `  ${status.padEnd(7)}  ${name}  ${says}`),
  ];
}

function renderSummary({
  workflow,
  passed,
  carried,
  gate,
  findings,
  deviations,
  uncommitted = [],
  repairs = [],
  late_changes: late = [],
  records = [],
  usage,
  pull_request,
  notes,
}: WholeSummary): string[] {
  return [
    ...(workflow ? renderWorkflowSteps(workflow) : []),
    ...passed.map((task) => {
      const levels = describeLevels(task);
      return `  ${colour.green("passed ")}  ${task.id}  ${task.title}${levels && colour.dim(`  (${levels})`)}`;
    }),
    ...carried.flatMap(({ id, title, reason, issue, restore }) => [
      `  ${colour.yellow("carried")}  ${id}  ${title}${issue ? ` (#${issue})` : ""}. ${reason}`,
      ...(restore ? [`           ${colour.dim(restore)}`] : []),
    ]),
    ...repairs.map(({ title, files }) => `Repair: ${title} (${files.join(", ")})`),
    ...(late.length > 0 ? [`Changed after their tasks passed: ${late.join(", ")}`] : []),
    `Gate: ${gate}`,
    ...findings.map((finding) => `Review: ${finding}`),
    ...deviations.map((deviation) => `Deviation: ${deviation}`),
    ...(uncommitted.length > 0 ? [`Left uncommitted: ${uncommitted.join(", ")}`] : []),
    ...(records.length > 0 ? [`Also in the commit: ${records.join(", ")}`] : []),
    ...(usage?.turns ? [`Usage: ${usage.turns} turns, ${usage.tokens} tokens`] : []),
    ...(pull_request ? [`Pull request: ${pull_request}`] : []),
    ...notes,
  ];
}

function details(step: Step): string[] {
  switch (step.action) {
    case "plan":
      return (step.objections ?? []).map(printable);
    case "await-approval":
      return [
        ...(step.objections ?? []).map((objection) => printable(`Review: ${objection}`)),
        ...(step.workflow ? [printable(step.workflow.text)] : renderWaves(step.waves)),
        ...(step.changes ?? []).map((change) => `New: ${change}`),
        ...(step.question ? [step.question.text, ...renderChoices(step.question)] : []),
      ];
    case "dispatch":
      return step.tasks.map(
        ({ id, agent, prompt }) =>
          `${colour.cyan(id)} (${agent})\n  ${prompt.replaceAll("\n", "\n  ")}`,
      );
    case "ask":
      return renderChoices(step.question);
    case "close":
      return [
        ...renderSummary(step.summary),
        ...renderVerdict(step.summary),
        ...(step.question ? renderChoices(step.question) : []),
      ];
    case "done":
      return [...renderSummary(step.summary), ...renderVerdict(step.summary)];
    default:
      return [];
  }
}

export function renderStep(step: Step): string {
  return [
    colour.bold(step.say),
    ...details(step),
    ...(step.command ? [colour.dim(`Then: ${step.command}`)] : []),
  ].join("\n");
}

export function stepOutcome({ step, refused }: StepResult): Outcome {
  return { data: step, text: () => renderStep(step), exitCode: refused ? 2 : 0 };
}
