import { appendEvents } from "../../session/journal/append.ts";
import { readMarker } from "../../session/steps/marker.ts";
import { recordLaunch } from "../binding.ts";
import { textOf } from "../payload.ts";
import { attemptOf } from "../trips.ts";
import { expectWorktreeRequest } from "../worktrees.ts";
import { ALLOW, type Ruling, ruleAgainst, type ToolCall } from "./call.ts";

/** Notes which task an agent is launched for, so that its own tool calls can be held to that task. */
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
  // The engine says which tasks are isolated. In a worktree that it did not make, the work would never come back.
  const { isolation, ...input } = payload.input;
  if (!view.active.some(({ id, worktree }) => id === task && worktree)) {
    return isolation ? { ...ALLOW, updatedInput: input } : ALLOW;
  }

  expectWorktreeRequest(bound, task);
  return { ...ALLOW, updatedInput: { ...input, isolation: "worktree" } };
}
