import { messageOf } from "../../errors/causes.ts";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { findProjectRoot, findRepoRoot } from "../../store/layout.ts";
import { type Actor, actorOf } from "../actor.ts";
import type { HookContext } from "../context.ts";
import type { Payload } from "../payload.ts";
import { NO_TURN, readTurn } from "../turn.ts";
import { worktreeOf } from "../worktrees.ts";
import type { ToolCall } from "./call.ts";

/** Works out who makes a call, and which paths they may write. */
export function callIn(context: HookContext, payload: Payload): ToolCall {
  const { root, bound } = context;
  const actor: Actor = bound ? actorOf(bound, payload) : { kind: "coordinator" };
  const tasks = (bound?.view.active ?? []).filter(({ id, byCoordinator }) => {
    if (actor.kind === "worker") return id === actor.task;
    return actor.kind === "coordinator" ? byCoordinator : !byCoordinator;
  });
  const worktree =
    bound && actor.kind === "worker" && tasks[0]
      ? worktreeOf(bound, tasks[0], payload.cwd)
      : undefined;

  return {
    ...context,
    payload,
    actor,
    tasks,
    workRoot: worktree ?? root,
    turn: () => readTurn(root, payload.conversation),
  };
}

/** The call as far as it can be known without any of the session's records. */
export function callWithoutRecords(payload: Payload, cause: unknown): ToolCall {
  const { WAVEGATE_ROOT, WAVEGATE_TASK: task, CLAUDE_PROJECT_DIR } = process.env;
  const root = findProjectRoot(WAVEGATE_ROOT || CLAUDE_PROJECT_DIR || payload.cwd);
  const inRepo = findRepoRoot(root) !== undefined;

  return {
    ...callIn({ root, inRepo, views: [], bound: undefined }, payload),
    ...(task && { actor: { kind: "worker", task, binding: undefined } }),
    turn: () => NO_TURN,
    recordsError:
      cause instanceof WavegateError ? `${cause.message} ${cause.hint}` : messageOf(cause),
  };
}
