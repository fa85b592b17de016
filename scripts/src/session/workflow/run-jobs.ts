import { stepChanged } from "../../engine/decide-steps.ts";
import type { SessionEvent } from "../../engine/events.ts";
import { ownerLookup } from "../../engine/ownership.ts";
import { tasksWithIds } from "../../engine/select.ts";
import {
  dueJobs,
  isAfterClose,
  isMeasured,
  runOf,
  workflowSteps,
} from "../../engine/select-steps.ts";
import type { SessionState } from "../../engine/state.ts";
import type { RunStep, StepJob, WorkflowStep } from "../../engine/workflow.ts";
import { changedPaths, diffTrees } from "../../git/diff.ts";
import { restoreFiles } from "../../git/restore-files.ts";
import { snapshotTree } from "../../git/snapshot.ts";
import { withCompanions } from "../../scope/companions.ts";
import { compileScope } from "../../scope/compile-scope.ts";
import { scopeMatcher } from "../../scope/in-scope.ts";
import { maskSecrets } from "../../secrets/mask-secrets.ts";
import { writeAtomic } from "../../store/files.ts";
import { withJournal } from "../journal/journal.ts";
import type { Session } from "../journal/session-files.ts";
import { keepSnapshot } from "../snapshots/snapshots.ts";
import { outputFile } from "../workflow-variables.ts";
import { judgeAttempt, measure } from "./judge-attempt.ts";
import { commandOfStep, runStepCommand } from "./run-command.ts";

/** In characters: enough for a list that `each` reads. */
const OUTPUT_JOURNALLED = 200_000;

const inPathsOf = ({ paths }: WorkflowStep): ((path: string) => boolean) =>
  scopeMatcher(compileScope(withCompanions(paths)));

/** Puts files back as they were in `from`, once a snapshot has them as they are now. */
async function putFilesBack(
  root: string,
  from: string,
  to: string,
  files: string[],
): Promise<void> {
  const changes = (await diffTrees(root, from, to)).filter(({ path }) => files.includes(path));
  if (changes.length === 0) return;

  await keepSnapshot(root, "before-put-back", to);
  await restoreFiles(root, new Map(changes.map(({ path, before }) => [path, before])));
}

/**
 * What a command changed in its `paths` joins the session. The rest stays uncommitted, but for
 * what belongs to a task or to another command that runs beside it.
 */
function ownershipEvents(
  state: SessionState,
  step: RunStep,
  changed: string[],
  tree: string,
  hasPassed: boolean,
): SessionEvent[] {
  const ownerOf = ownerLookup(state);
  const adopted = hasPassed ? changed.filter(inPathsOf(step)) : [];
  const others = workflowSteps(state).filter(
    ({ id }) => id !== step.id && runOf(state, id).status === "running",
  );
  const left = changed.filter(
    (path) =>
      !adopted.includes(path) &&
      ownerOf(path) === "nobody" &&
      !others.some((other) => inPathsOf(other)(path)),
  );

  const events: SessionEvent[] = [];
  if (adopted.length > 0) events.push({ type: "files-adopted", paths: adopted });
  if (left.length > 0) events.push({ type: "files-left", paths: left, tree });
  return events;
}

async function runCommandJob(
  session: Session,
  state: SessionState,
  step: RunStep,
): Promise<SessionEvent[]> {
  const { root } = session;
  const from = await snapshotTree(root);
  const command = commandOfStep(session, step);
  const { output, failure } = await runStepCommand(session, state, step, command, "run");
  writeAtomic(outputFile(session, step.id), output);

  const tree = await snapshotTree(root);
  const files = await changedPaths(root, from, tree);
  const attempt = { failure, from, files, said: "" };
  const { change, discard } = await judgeAttempt(session, state, step, attempt);
  if (discard) await putFilesBack(root, from, tree, files);

  const shown = await maskSecrets(output.slice(0, OUTPUT_JOURNALLED).trimEnd());
  const isKept = !discard && !isAfterClose(step);
  return [
    ...(isKept ? ownershipEvents(state, step, files, tree, failure === null) : []),
    stepChanged(step, isMeasured(step) ? change : { ...change, output: shown }),
  ];
}

async function runJudgeJob(
  session: Session,
  state: SessionState,
  step: WorkflowStep,
): Promise<SessionEvent[]> {
  const [entry] = tasksWithIds(state, runOf(state, step.id).tasks);
  if (!entry) return [];

  const { status, failure, changed, start, report, task } = entry;
  const { change, discard } = await judgeAttempt(session, state, step, {
    failure: status === "passed" ? null : (failure ?? "It was given up."),
    from: start?.tree ?? state.pinned.tree,
    files: changed,
    said: report?.note ?? "",
  });

  // A failed attempt that the loop outlives is not unfinished work.
  const reason = discard ?? (status !== "passed" && change.status !== "failed" && "It failed.");
  return [
    ...(reason ? [{ type: "attempt-discarded", task: task.id, reason } as const] : []),
    stepChanged(step, { output: report?.note ?? "", ...change }),
  ];
}

async function runJob(
  session: Session,
  state: SessionState,
  job: StepJob,
): Promise<SessionEvent[]> {
  const step = workflowSteps(state).find(({ id }) => id === job.step);
  if (!step || step.kind === "ask") return [];
  if (job.kind === "measure" && step.loop && "metric" in step.loop) {
    const first = await measure(session, state, step, step.loop.metric);
    return typeof first === "string"
      ? [stepChanged(step, { status: "failed", note: first })]
      : [stepChanged(step, { scores: { first, best: first, kept: 0 }, output: String(first) })];
  }

  return step.kind === "prompt"
    ? runJudgeJob(session, state, step)
    : runCommandJob(session, state, step);
}

/**
 * Runs a workflow's commands side by side, each as soon as it is due, until none is. Each result is
 * recorded as it comes, so that a crash repeats only the commands that were running.
 */
export async function runStepJobs(session: Session): Promise<void> {
  const running = new Map<string, Promise<[step: string, events: SessionEvent[]]>>();
  let ended: SessionEvent[] = [];
  try {
    for (;;) {
      const state = await withJournal(session, ({ state, record, settle }) => {
        record(...ended);
        settle();
        return state;
      });

      const isDelivering = state.phase.kind === "delivering";
      const mayStart = ({ step }: StepJob): boolean =>
        !running.has(step) &&
        (state.phase.kind === "working" ||
          (isDelivering &&
            workflowSteps(state).some((other) => other.id === step && isAfterClose(other))));
      for (const job of dueJobs(state).filter(mayStart)) {
        running.set(
          job.step,
          runJob(session, state, job).then((events) => [job.step, events]),
        );
      }
      if (running.size === 0) return;

      const [step, events] = await Promise.race(running.values());
      running.delete(step);
      ended = events;
    }
  } finally {
    await Promise.allSettled(running.values());
  }
}
