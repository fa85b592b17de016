import type { Preview } from "../../autopilot/backlog/preview.ts";
import type { AgentRow, RunStatus } from "../../autopilot/control/status.ts";
import type { Usage } from "../../engine/usage.ts";
import { colour, type Outcome } from "../output.ts";
import { renderWorkflowSteps } from "../session/render-step.ts";

const INTERRUPTED = 130;
const PAINT = { pass: colour.green, fail: colour.red, terminated: colour.yellow };

const lines = (...parts: (string | false | null | undefined)[]): string =>
  parts.filter(Boolean).join("\n");
const clock = (seconds: number): string =>
  `${Math.floor(seconds / 60)}:${`${seconds % 60}`.padStart(2, "0")}`;
const prefix = (issue: number | null): string => (issue === null ? "" : `#${issue} `);

export function describeUsage({ tokens, cost_usd }: Usage): string {
  const parts = [
    tokens !== null && `${tokens.toLocaleString("en-US")} tokens`,
    cost_usd !== null && `$${cost_usd.toFixed(2)}`,
  ];
  return parts.filter(Boolean).join(", ") || "no usage reported";
}

export function describeAgent(row: AgentRow): string {
  const { issue, task, runner, running, seconds } = row;
  const mark = running ? "▸" : "■";
  return `${mark} ${prefix(issue)}${task} (${runner})  ${clock(seconds)}  ${describeUsage(row)}`;
}

function checkMark(passed: boolean | null): string {
  if (passed === null) return "–";
  return passed ? "✓" : "✗";
}

function describeResult(entry: RunStatus["results"][number]): string {
  const name = prefix(entry.issue) + entry.title;
  if (entry.result === null) return `unfinished  ${name}`;

  const { result, reason, detail, evidence, question, branch, worktree } = entry;
  const tasks = (evidence?.tasks ?? []).flatMap(({ id, status, checks, declares }) => [
    `  ${id}: ${status}${declares ? `, declares ${declares.join(", ")}` : ""}`,
    ...checks.map(({ run, passed }) => `    ${checkMark(passed)} ${run}`),
  ]);

  return lines(
    `${PAINT[result](result)}${reason ? ` (${reason})` : ""}  ${name}`,
    `  ${detail}`,
    ...(question?.choices ?? []).map(({ id, text }) => `    ${id}: ${text}`),
    question && `  Answer with: ${question.command}`,
    ...(evidence?.workflow ? renderWorkflowSteps(evidence.workflow) : []),
    ...tasks,
    evidence && `  Gate: ${evidence.gate}`,
    ...(evidence?.notes ?? []).map((note) => `  ${note}`),
    evidence?.uncommitted?.length
      ? `  Not in the commit: ${evidence.uncommitted.join(", ")}`
      : null,
    branch && `  Branch: ${branch}${worktree ? `, in ${worktree}` : ""}`,
    evidence?.pull_request && `  ${evidence.pull_request}`,
  );
}

export function renderRunStatus(status: RunStatus): string {
  const { autopilot_run_id: id, kill_switch, kill_switch_detail, results } = status;
  const spent = describeUsage({
    tokens: status.total_tokens_used || null,
    cost_usd: status.total_cost_usd,
  });
  const isIdle = results.length === 0 && status.status === "ended" && !kill_switch;

  return lines(
    colour.bold(`Run ${id}: ${status.status}, ${clock(status.duration_seconds)}, ${spent}`),
    ...results.map(describeResult),
    ...status.agents.map(describeAgent),
    isIdle && "No issue with status:ready could be taken.",
    kill_switch && status.mode !== "run" && `Stopped by ${kill_switch}. ${kill_switch_detail}`,
    ...status.notes,
    `Logs: ${status.logs}`,
    status.resume && `Resume with: ${status.resume}`,
  );
}

/**
 * Whether a failed push left work only on this machine, where a CI runner would lose it. In a chain
 * only the last push matters, since it includes the earlier commits.
 */
function isUnpushed({ mode, results }: RunStatus): boolean {
  const pushesThatMatter = { run: [], autopilot: results.slice(-1), "multi-story": results }[mode];
  return pushesThatMatter.some(
    (entry) => entry.result !== null && entry.evidence?.push?.status === "failed",
  );
}

function exitCodeOf(run: RunStatus): number {
  const { status, kill_switch, results } = run;
  if (status === "running") return 0;
  if (kill_switch === "user-abort") return INTERRUPTED;
  const isAsPlanned = kill_switch === null || kill_switch === "max-sessions-reached";
  const allPassed = results.every(({ result }) => result === "pass");
  return isAsPlanned && allPassed && !isUnpushed(run) ? 0 : 2;
}

/** For `wavegate run`, the JSON is the result of its only job rather than the run's status. */
export function runOutcome(status: RunStatus): Outcome {
  const { mode, autopilot_run_id: run, results, duration_seconds, logs, resume } = status;
  const isSingle = mode === "run" && status.status === "ended";
  const data = isSingle ? { ...results[0], run, duration_seconds, logs, resume } : status;
  return { data, text: () => renderRunStatus(status), exitCode: exitCodeOf(status) };
}

export function renderPreview({ mode, plan, held, limits, runners, would_stop }: Preview): string {
  const listed = (values: object): string =>
    Object.entries(values)
      .map(([name, value]) => `${name} ${value ?? "none"}`)
      .join(", ");
  return lines(
    colour.bold("Dry run: nothing is changed."),
    ...plan.map(
      ({ issue, title, session_type, confidence, branch }) =>
        `#${issue} ${title}  (${branch ?? `${session_type}, confidence ${confidence}`})`,
    ),
    plan.length === 0 && "No issue with status:ready can be taken.",
    ...held.map(({ issue, reason }) => `#${issue} is held back. ${reason}`),
    would_stop && `It would stop at ${would_stop.reason}. ${would_stop.detail}`,
    `Limits: ${listed(limits)}`,
    `Runners: ${listed(runners)}`,
    mode === "multi-story" && plan.length > 0 && "Add --apply to start them.",
  );
}
