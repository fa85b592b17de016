import { appendEvents } from "../../session/journal/append.ts";
import { readMarker } from "../../session/steps/marker.ts";
import type { JsonObject } from "../../store/json-values.ts";
import { recordLaunch } from "../binding.ts";
import type { BoundSession } from "../context.ts";
import { textOf } from "../payload.ts";
import { attemptOf } from "../trips.ts";
import { expectWorktreeRequest } from "../worktrees.ts";
import { ALLOW, type Ruling, ruleAgainst, type ToolCall } from "./call.ts";

/**
 * Gives a launch the isolation that the engine chose for its task, whatever the model asked for.
 * Work in a worktree that the engine did not make would never be merged.
 */
function withIsolation(bound: BoundSession, task: string, asked: JsonObject): Ruling {
  const { isolation, ...input } = asked;
  const isIsolated = bound.view.active.some(({ id, worktree }) => id === task && worktree);
  if (!isIsolated) return isolation ? { ...ALLOW, updatedInput: input } : ALLOW;

  expectWorktreeRequest(bound, task);
  return { ...ALLOW, updatedInput: { ...input, isolation: "worktree" } };
}

/**
 * Records which task an agent is launched for, so that its own tool calls can be checked against
 * that task's paths.
 */
export function judgeLaunch(call: ToolCall): Ruling {
  const { bound, actor, payload } = call;
  const launch = textOf(payload.raw.tool_use_id);
  if (!bound || !launch || actor.kind === "untied") return ALLOW;

  const { session, view } = bound;
  if (actor.kind === "worker") {
    recordLaunch(session, launch, {
      launch: actor.binding?.launch ?? launch,
      task: actor.task,
      forUser: false,
      nested: true,
      owner: attemptOf(actor, payload),
    });
    return ALLOW;
  }

  const marker = readMarker(textOf(payload.input.prompt));
  if (!marker) {
    recordLaunch(session, launch, {
      launch,
      task: null,
      forUser: call.turn().isUsers,
      nested: false,
    });
    return ALLOW;
  }

  const { task } = marker;
  if (marker.session !== session.id || !view.active.some(({ id }) => id === task)) {
    return ruleAgainst(
      "deny",
      "not-dispatched",
      `Task ${task} is not on offer now. Run Wavegate's \`next\` and launch what it lists.`,
    );
  }

  recordLaunch(session, launch, { launch, task, forUser: false, nested: false });
  appendEvents(session, [{ type: "agent-launched", task, launch }]);
  return withIsolation(bound, task, payload.input);
}
