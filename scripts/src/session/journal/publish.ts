import { rmSync } from "node:fs";
import { reservedPaths } from "../../engine/ownership.ts";
import { hasEnded, isPaused } from "../../engine/phase.ts";
import { commandsThatJudge } from "../../engine/project-commands.ts";
import { activeTasks, agentFor, allTasks, modelFor, passedWriters } from "../../engine/select.ts";
import type { SessionState } from "../../engine/state.ts";
import { COORDINATOR, commandsOf, type Task } from "../../plan/types.ts";
import { compileScope } from "../../scope/compile-scope.ts";
import { readIfPresent, writeAtomic } from "../../store/files.ts";
import { statePath } from "../../store/layout.ts";
import { turnBudget } from "../breaker/turn-budget.ts";
import { noteEnded } from "./ended.ts";
import { type Session, viewFile } from "./session-files.ts";
import { renderStateMarkdown } from "./state-markdown.ts";
import { type SessionView, VIEW_VERSION } from "./view.ts";

/** A fix may also run the acceptance of the tasks whose work it touches. */
function approvedCommands(state: SessionState, task: Task): string[] {
  const owners = task.kind === "fix" ? passedWriters(state).map((entry) => entry.task) : [task];
  return [...commandsThatJudge(state, task), ...owners.flatMap(commandsOf)];
}

function viewOf(state: SessionState): SessionView {
  const { id, config, policy, ignoreCase } = state.pinned;
  const active = activeTasks(state).map(({ task, worktree }) => ({
    worktree: worktree?.path ?? null,
    id: task.id,
    isReview: task.kind === "review",
    paths: task.paths,
    scope: compileScope(
      task.writes.length > 0 ? [...task.writes, ...config["generated-paths"]] : [],
      ignoreCase,
    ),
    byCoordinator: agentFor(state, task) === COORDINATOR,
    git: task.git,
    commands: approvedCommands(state, task),
    model: modelFor(state, task),
  }));

  const held = allTasks(state)
    .filter(({ status }) => status !== "carried")
    .flatMap(({ task }) => task.writes);

  return {
    id,
    conversation: state.conversation,
    paused: isPaused(state),
    solo: state.solo,
    plannedAt: state.plannedAt,
    askedAt: state.question ? state.askedAt : null,
    enforcement: config.enforcement,
    gates: config["enforcement-gates"],
    allowDestructive: config["allow-destructive-ops"],
    turnBudget: turnBudget(config["max-turns"], state.pinned.sessionType),
    outputFolders: config["worktree-exclude"],
    policy,
    active,
    held: [...new Set([...held, ...state.ownership.adopted])],
    reserved: reservedPaths(state),
  };
}

function writeIfChanged(file: string, content: string): void {
  if (readIfPresent(file) !== content) writeAtomic(file, content);
}

/**
 * Brings the hook's view and STATE.md into line with the journal. A session is open for as long as
 * it has a view.
 */
export function publish(session: Session, state: SessionState): void {
  const view = viewFile(session);
  const writeMarkdown = (): void =>
    writeIfChanged(statePath(session.root, "STATE.md"), renderStateMarkdown(state));

  if (!hasEnded(state)) {
    writeIfChanged(view, `${JSON.stringify({ v: VIEW_VERSION, ...viewOf(state) })}\n`);
    writeMarkdown();
  } else if (readIfPresent(view) !== undefined) {
    noteEnded(session, state.conversation);
    writeMarkdown();
    // The view goes last, so that these steps are done again after a crash.
    rmSync(view, { force: true });
  }
}
