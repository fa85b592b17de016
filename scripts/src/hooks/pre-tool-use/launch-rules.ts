import { appendEvents } from "../../session/journal/append.ts";
import { briefFile, carriedBriefFile } from "../../session/journal/session-files.ts";
import type { ActiveTask } from "../../session/journal/view.ts";
import { pointerTo, readMarker } from "../../session/steps/marker.ts";
import { readIfPresent } from "../../store/files.ts";
import { recordLaunch } from "../binding.ts";
import type { BoundSession } from "../context.ts";
import { type Payload, textOf } from "../payload.ts";
import { attemptOf } from "../trips.ts";
import { expectWorktreeRequest } from "../worktrees.ts";
import { ALLOW, type Ruling, ruleAgainst, type ToolCall } from "./call.ts";

/** The Agent tool takes a family such as `haiku`, and refuses a model's full name. */
const MODEL_FAMILY = /^(?!inherit$)[a-z]+$/;

/** The prompt with the whole brief in place of the line that says where to read it. */
function withBrief({ session }: BoundSession, task: string, prompt: string): string {
  const brief = readIfPresent(carriedBriefFile(session, task));
  if (brief === undefined) return prompt;
  return `${prompt.replace(pointerTo(briefFile(session, task)), "").trim()}\n\n${brief}`;
}

/**
 * Gives a launch the brief, the model and the isolation of its task, whatever the coordinator asked
 * for. Work in a worktree that the engine did not make would never be merged.
 */
function asDispatched(bound: BoundSession, task: ActiveTask, payload: Payload): Ruling {
  const { isolation: _, ...input } = payload.input;
  if (payload.carries) input.prompt = withBrief(bound, task.id, textOf(input.prompt));
  if (task.model && MODEL_FAMILY.test(task.model)) input.model = task.model;
  if (task.worktree) {
    expectWorktreeRequest(bound, task.id);
    input.isolation = "worktree";
  }

  const isChanged = JSON.stringify(input) !== JSON.stringify(payload.input);
  return isChanged ? { ...ALLOW, updatedInput: input } : ALLOW;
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
  const active = view.active.find(({ id }) => id === task);
  if (marker.session !== session.id || !active) {
    return ruleAgainst(
      "deny",
      "not-dispatched",
      `Task ${task} is not on offer now. Run Wavegate's \`next\` and launch what it lists.`,
    );
  }

  recordLaunch(session, launch, { launch, task, forUser: false, nested: false });
  appendEvents(session, [{ type: "agent-launched", task, launch }]);
  return asDispatched(bound, active, payload);
}
