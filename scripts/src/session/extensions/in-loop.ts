import type { Stop } from "../../engine/decision.ts";
import type { ExtensionPoint } from "../../engine/extension.ts";
import { closeOf, deliveryOf, isClosing } from "../../engine/phase.ts";
import { allTasks, roleOfWave, tasksOfWave } from "../../engine/select.ts";
import type { SessionState, TaskState } from "../../engine/state.ts";
import { snapshotTree } from "../../git/snapshot.ts";
import { classifyChanges } from "../chores/inspect.ts";
import type { Session } from "../journal/session-files.ts";
import { retryCommand } from "../steps/retry-command.ts";
import { summarise } from "../steps/summary.ts";
import { runExtensions } from "./run-extensions.ts";

function describeTask({
  task: { id, kind, title, role, issue, paths },
  status,
  changed,
}: TaskState): object {
  return { id, kind, title, role, issue, paths, status, changed };
}

function describeWave(state: SessionState): object | null {
  if (isClosing(state)) return null;
  const tasks = tasksOfWave(state).map(describeTask);
  return { number: state.wave + 1, of: state.waves.length, role: roleOfWave(state), tasks };
}

function describeGate({ checkpoint: { gate } }: SessionState): object | null {
  if (!gate) return null;

  const checks = gate.checks.map(({ name, status, command, log }) => ({
    name,
    status,
    command,
    log,
  }));

  return { variant: gate.variant, passed: gate.passed, checks };
}

/** What the extensions of a point are told on standard input, besides the session. */
async function factsAt(
  root: string,
  state: SessionState,
  point: ExtensionPoint,
  { variant }: Stop,
): Promise<object> {
  if (point === "after-close") {
    return { files: deliveryOf(state)?.commit.files, summary: summarise(state) };
  }

  const { files } = await classifyChanges(root, state, "HEAD", await snapshotTree(root));
  if (point === "before-close") {
    return {
      files,
      close: closeOf(state)?.request,
      tasks: allTasks(state).map(describeTask),
    };
  }

  const gate = point === "after-gate" ? describeGate(state) : variant && { variant };
  return { files, wave: describeWave(state), gate };
}

/** null once the commit is made, when it is too late for a veto. */
function hintAfterVeto(state: SessionState): string | null {
  if (state.phase.kind === "delivering") return null;

  const reassurance = isClosing(state)
    ? "Nothing was committed, and the work is still in place."
    : "The work is still in place.";
  return `${reassurance} Show the user its words. Once the cause is fixed, run: ${retryCommand(state)}`;
}

/** Runs the extensions of a wave, a gate or a close, and returns their notes. A veto is thrown. */
export async function runLoopPoint(
  session: Session,
  state: SessionState,
  point: ExtensionPoint,
  stop: Stop,
): Promise<string[]> {
  const facts = await factsAt(session.root, state, point, stop);
  return runExtensions(session, state, { point, facts, retry: hintAfterVeto(state) });
}
