import { readFileSync } from "node:fs";
import { decideMove } from "../../engine/decide.ts";
import { idsOf, tasksIn } from "../../engine/select.ts";
import { resolveTarget } from "../../scope/resolve-target.ts";
import { loadState, readEntries } from "../../session/journal/entries.ts";
import { planFile } from "../../session/journal/session-files.ts";
import { readMarker } from "../../session/steps/marker.ts";
import { isObject } from "../../store/json-values.ts";
import { decodeText, readableText } from "../../text/decode.ts";
import { listSome } from "../../text/phrases.ts";
import type { BoundSession } from "../context.ts";
import { addContext, type HookOutput, type Payload, textOf } from "../payload.ts";
import { writtenFiles } from "../pre-tool-use/tool-input.ts";
import { readTurn } from "../turn.ts";
import { progressText, showProgress } from "./progress.ts";
import { isWaitFor, nextStep, stepAfter, stepText } from "./steps.ts";

/** Submits the plan when the coordinator has written it. */
export async function afterWrite(payload: Payload, { session }: BoundSession): Promise<HookOutput> {
  const file = planFile(session);
  if (!writtenFiles(payload).some((path) => resolveTarget(path) === file)) return undefined;

  const { submitPlan } = await import("../../session/actions/submit-plan.ts");
  const due = await stepAfter(session.root, () =>
    submitPlan(session, readableText(decodeText(readFileSync(file))), file),
  );
  if ("error" in due && due.error.code === "invalid-plan") {
    due.error.hint = "Fix these problems in the plan's file, which submits it again.";
  }
  return addContext(payload.event, stepText(session.root, due));
}

/**
 * Ends the turn once every agent of a dispatch has started, since the model has nothing left to do
 * but say so. Only the last launch does it, or the user would be told once for each.
 */
function endTurnAfterLaunch({ raw, conversation }: Payload, { session }: BoundSession): HookOutput {
  if (readTurn(session.root, conversation).isUsers) return undefined;

  const state = loadState(session);
  const last = readEntries(session).findLast((entry) => entry.type === "agent-launched");
  const running = idsOf(tasksIn(state, "running"));
  const isAllStarted = tasksIn(state, "offered").length === 0;
  if (last?.launch !== raw.tool_use_id || !isAllStarted) return undefined;
  if (decideMove(state).move.action !== "wait") return undefined;

  const line = `at work on ${listSome(running) || "the checks"}. The session goes on by itself.`;
  return { continue: false, stopReason: progressText(session, line) };
}

/** After the coordinator's call that started a task's agent, or that ran one to its end. */
export async function afterAgentCall(payload: Payload, bound: BoundSession): Promise<HookOutput> {
  const { session } = bound;
  const { raw, input, event } = payload;
  if (readMarker(textOf(input.prompt))?.session !== session.id) return undefined;

  const hasEnded = isObject(raw.tool_response) && raw.tool_response.status === "completed";
  if (!hasEnded) return endTurnAfterLaunch(payload, bound);

  const due = await nextStep(session);
  const context = isWaitFor("agents", due) ? {} : addContext(event, stepText(session.root, due));
  return { ...showProgress(session), ...context };
}
