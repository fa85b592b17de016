import { join } from "node:path";
import type { Objection } from "../../guard/types.ts";
import type { JsonObject } from "../../store/json-values.ts";
import { takeNotes } from "../agent-notes.ts";
import { bestEffort } from "../best-effort.ts";
import { noteUntied } from "../binding.ts";
import { findHookContext } from "../context.ts";
import { type HookOutput, readPayload } from "../payload.ts";
import type { Ruling, ToolCall } from "./call.ts";
import { callIn, callWithoutRecords } from "./find-call.ts";
import { guardFor } from "./guard-rules.ts";
import { judgeCall } from "./judge-call.ts";
import { sampleCalls } from "./sample-calls.ts";
import { afterUsersReply } from "./second-try.ts";
import { shellCommand } from "./tool-input.ts";

// The bundle without the shell parser loads this export from the full bundle if it needs it.
export { judgeCommand } from "../../guard/judge-command.ts";

const EVENT = "PreToolUse";
const STRONGEST_FIRST = ["deny", "ask", "warn", "approve"] as const;

function decisionFields(ruling: Ruling | undefined): JsonObject {
  if (ruling?.updatedInput) return { updatedInput: ruling.updatedInput };
  if (!ruling || ruling.decision === "allow" || ruling.decision === "warn") return {};
  return ruling.decision === "approve"
    ? { permissionDecision: "allow", permissionDecisionReason: "One of Wavegate's own steps." }
    : { permissionDecision: ruling.decision, permissionDecisionReason: ruling.reason };
}

function toOutput(ruling: Ruling | undefined, notes: readonly string[]): JsonObject | undefined {
  const warning = ruling?.decision === "warn" ? ruling.reason : undefined;
  const additionalContext = [warning, ...notes].filter(Boolean).join("\n");
  const fields = { ...decisionFields(ruling), ...(additionalContext && { additionalContext }) };
  if (Object.keys(fields).length === 0) return undefined;

  return {
    ...(warning && { systemMessage: warning }),
    hookSpecificOutput: { hookEventName: EVENT, ...fields },
  };
}

function strongestOf(rulings: readonly Ruling[]): Ruling | undefined {
  for (const decision of STRONGEST_FIRST) {
    const found = rulings.find((ruling) => ruling.decision === decision);
    if (found) return found;
  }
  return undefined;
}

/** The ruling on a call that only the guard denies, which is the user's to overrule. */
function withUsersSay(call: ToolCall, rulings: readonly Ruling[]): Ruling | undefined {
  const denials = rulings.filter(
    (ruling): ruling is Ruling & Objection => ruling.decision === "deny",
  );
  const [first, ...others] = denials;
  const hasUser = !process.env.WAVEGATE_TASK;
  return first && hasUser && denials.every(({ canBeOverruled }) => canBeOverruled)
    ? afterUsersReply(call, [first, ...others])
    : undefined;
}

function answer(call: ToolCall): HookOutput {
  const { bound, actor, payload } = call;
  if (bound && actor.kind === "untied" && payload.tool !== "Read") {
    bestEffort(() => noteUntied(bound.session, actor.agent));
  }

  const guard = guardFor(call);
  const rulings = judgeCall(call, guard);
  const strongest = withUsersSay(call, rulings) ?? strongestOf(rulings);
  if (strongest?.decision !== "deny") {
    for (const { ifRun } of rulings) if (ifRun) bestEffort(ifRun);
  }
  if (strongest && "rule" in strongest) guard.log(strongest);

  const notes = payload.agent ? takeNotes(call.root, payload.agent) : [];
  const output = toOutput(strongest ?? rulings.find(({ updatedInput }) => updatedInput), notes);
  const { warnings } = guard.context.policy;
  return warnings.length > 0 && !bound && payload.tool !== "Read"
    ? { systemMessage: warnings.join("\n"), ...output }
    : output;
}

/**
 * Runs before most tool calls, so it is synchronous. Only a call that may destroy work makes it
 * start a process or read a journal.
 */
export function handle(raw: JsonObject): HookOutput {
  const payload = readPayload(raw);
  try {
    return answer(callIn(findHookContext(payload), payload));
  } catch (cause) {
    // The host runs the tool if a hook crashes, so judge the call without the session's records.
    return answer(callWithoutRecords(payload, cause));
  }
}

/** Judges sample calls at build time, so that V8's code cache holds the usual paths compiled. */
export function warmUp(scratch: string, withShell: boolean): void {
  bestEffort(() => findHookContext(readPayload({ cwd: scratch })));
  for (const call of sampleCalls(join(scratch, "sample"))) {
    if (withShell === (shellCommand(call.payload) !== undefined)) answer(call);
  }
}
