import { evidenceOfTasks } from "../../engine/evidence.ts";
import { closeOf, deliveryOf, endingOf, hasEnded, isClosing } from "../../engine/phase.ts";
import { openBaselineQuestion } from "../../engine/questions.ts";
import { agentFor, plannedOnly, roleOfWave, tasksIn, tasksOfWave } from "../../engine/select.ts";
import type { TaskState } from "../../engine/state.ts";
import { totalUsage } from "../../engine/usage.ts";
import { failuresOf } from "../../gate/failures.ts";
import type { GateRun } from "../../gate/types.ts";
import { commandsOf, statementsOf } from "../../plan/types.ts";
import { readStatus } from "../../session/actions/status.ts";
import { narrate } from "../../session/steps/narrate.ts";
import { verdictsOn } from "../../session/steps/review-summary.ts";
import { showQuestion } from "../../session/steps/step.ts";
import { restoreCommand, summarise } from "../../session/steps/summary.ts";
import { sessionVerdict } from "../../session/steps/verdict.ts";
import type { GateView, SessionDetail, TaskView } from "../views.ts";
import type { Replay } from "./replay.ts";

/**
 * Every run of the gate, the baseline first. The page refers to a run by its index in this list.
 */
export function gateRuns({
  entries,
  state,
}: Replay): { wave: number | null; run: GateRun; at: string }[] {
  const baseline = entries
    .filter((entry) => entry.type === "baseline-ended")
    .map(({ run, at }) => ({ wave: null, run, at }));
  const close = closeOf(state);
  const isAtClose = (at: string): boolean => close !== null && at >= close.at;
  const later = state.gates.map(({ wave, run, at }) => ({
    wave: wave < state.waves.length && !isAtClose(at) ? wave + 1 : null,
    run,
    at,
  }));

  return [...baseline, ...later];
}

function gateViews(replay: Replay): GateView[] {
  return gateRuns(replay).map(({ wave, run, at }) => {
    const { variant, passed, durationMs } = run;
    return {
      wave,
      variant,
      passed,
      at,
      durationMs,
      failed: failuresOf(run).map(({ check }) => check),
    };
  });
}

/**
 * A reviewer's own findings, or those of its wave's reviewers in the files that a writer changed.
 */
function findingsFor(own: TaskState, wave: TaskState[]): TaskView["findings"] {
  return wave.flatMap((reviewer) =>
    (reviewer.report?.review?.findings ?? [])
      .filter(({ file }) => reviewer === own || own.changed.includes(file))
      .map((finding) => ({ ...finding, review: reviewer.task.id })),
  );
}

/** The criteria in words that a review has judged, or a task's own with any verdicts on them. */
function statementViews(
  { task, report }: TaskState,
  verdicts: ReturnType<typeof verdictsOn>,
): TaskView["statements"] {
  const own = statementsOf(task).map((says, at) => ({
    says,
    ...verdicts.get(`${task.id}#${at + 1}`),
  }));
  const judged: Partial<TaskView["statements"][number]>[] = report?.review?.verdicts ?? own;
  return judged.map(({ says = "", met = null, evidence = "" }) => ({ says, met, evidence }));
}

function waveViews({ entries, state, attempts }: Replay): SessionDetail["waves"] {
  const verdicts = verdictsOn(state);
  const refusals = entries.filter((entry) => entry.type === "write-refused");

  const taskView = (entry: TaskState, _: number, wave: TaskState[]): TaskView => {
    const { task, status, giveUp, lastParked } = entry;

    return {
      id: task.id,
      title: task.title,
      kind: task.kind,
      agent: agentFor(state, task),
      status,
      issue: task.issue,
      brief: task.brief,
      paths: task.paths,
      needs: task.needs,
      files: entry.parked?.files ?? entry.changed,
      attempts: attempts.get(task.id) ?? [],
      refused: refusals
        .filter((refusal) => refusal.task === task.id)
        .map(({ path, at }) => ({ path, at })),
      commands: commandsOf(task),
      statements: statementViews(entry, verdicts),
      findings: findingsFor(entry, wave),
      reason: giveUp && [giveUp.reason, entry.failure].filter(Boolean).join("\n"),
      restore: giveUp && lastParked && restoreCommand(lastParked),
    };
  };

  // "never" sorts after every timestamp.
  const started = ({ startedAt }: TaskState): string => startedAt ?? "never";
  return state.waves.map((_, at) => ({
    wave: at + 1,
    role: roleOfWave(state, at),
    tasks: tasksOfWave(state, at)
      .sort((a, b) => started(a).localeCompare(started(b)))
      .map(taskView),
  }));
}

export function sessionFromJournal(replay: Replay): SessionDetail {
  const { session, state, entries } = replay;
  // Working out the next step changes the state that it is given, so it gets a copy: the page shows
  // only what has happened.
  const { status, say, action } = readStatus(session, structuredClone(state));
  const question =
    state.question ?? (action === "await-approval" ? openBaselineQuestion(state) : undefined);
  const summary = summarise(state);
  const planned = plannedOnly([...state.tasks.values()]);

  return {
    id: session.id,
    source: "journal",
    type: state.pinned.sessionType,
    goal: state.goal ?? "",
    status,
    branch: state.branch,
    startedAt: state.startedAt,
    endedAt: endingOf(state)?.at ?? null,
    say,
    question: question && !hasEnded(state) ? showQuestion(question) : null,
    needsUser: status === "paused" || ["await-approval", "ask", "close"].includes(action),
    waves: waveViews(replay),
    gates: gateViews(replay),
    planned: planned.length,
    completed: summary.passed.length,
    carried: summary.carried.length,
    filesChanged:
      summary.files ?? new Set([...state.tasks.values()].flatMap(({ changed }) => changed)).size,
    commit: deliveryOf(state)?.commit.id ?? null,
    carryover: summary.carried.map(({ id, title, issue = null }) => ({ task: id, title, issue })),
    evidence: evidenceOfTasks(tasksIn(state, "passed")),
    verdict:
      action === "close" || isClosing(state) || hasEnded(state) ? sessionVerdict(state) : null,
    usage: state.spending.length > 0 ? totalUsage(state.spending) : null,
    notes: hasEnded(state) ? summary.notes : [],
    happenings: narrate(entries),
  };
}
