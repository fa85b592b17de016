import { judgeCommand } from "../../guard/judge-command.ts";
import { judgeWrite } from "../../guard/judge-write.ts";
import { loadGuardPolicy } from "../../guard/policy.ts";
import type { Objection } from "../../guard/types.ts";
import type { JsonObject } from "../../store/json-lines.ts";
import { bestEffort } from "../best-effort.ts";
import { noteUntied } from "../binding.ts";
import { logEvent } from "../event-log/log-event.ts";
import { addContext, type HookOutput, readPayload } from "../payload.ts";
import { findSetting } from "../setting.ts";
import type { Call, Ruling } from "./call.ts";
import { blindCall, callIn } from "./find-call.ts";
import { guardFor } from "./guard-rules.ts";
import { judgeCall } from "./judge-call.ts";
import { shellCommand, writtenFiles } from "./tool-input.ts";

const EVENT = "PreToolUse";
const STRONGEST_FIRST = ["deny", "ask", "warn", "approve"] as const;
const LOGGED_AS = { deny: "blocked", ask: "asked", warn: "warned" };

function toOutput(ruling: Ruling | undefined): JsonObject | undefined {
  if (ruling?.updatedInput) return { hookSpecificOutput: { hookEventName: EVENT, updatedInput: ruling.updatedInput } };
  if (!ruling || ruling.decision === "allow") return undefined;
  if (ruling.decision === "warn") return { systemMessage: ruling.reason, ...addContext(EVENT, ruling.reason) };
  const [permissionDecision, permissionDecisionReason] =
    ruling.decision === "approve" ? ["allow", "One of Wavegate's own steps."] : [ruling.decision, ruling.reason];
  return { hookSpecificOutput: { hookEventName: EVENT, permissionDecision, permissionDecisionReason } };
}

function logObjection(call: Call, { decision, rule }: Objection): void {
  const { payload } = call;
  const details = { rule, tool: payload.tool, command: shellCommand(payload), path: writtenFiles(payload)[0] };
  logEvent(call, payload, `destructive_guard.${LOGGED_AS[decision]}`, details);
}

function answer(call: Call): HookOutput {
  const { held, actor, payload } = call;
  if (held && actor.kind === "untied" && payload.tool !== "Read")
    bestEffort(() => noteUntied(held.session, actor.agent));
  const guard = guardFor(call);
  const rulings = judgeCall(call, guard);
  const [strongest] = STRONGEST_FIRST.flatMap(
    (decision) => rulings.find((ruling) => ruling.decision === decision) ?? [],
  );
  if (strongest?.decision !== "deny") for (const { ifRun } of rulings) if (ifRun) bestEffort(ifRun);
  if (strongest && "rule" in strongest) logObjection(call, strongest);
  const output = toOutput(strongest ?? rulings.find(({ updatedInput }) => updatedInput));
  const { warnings } = guard.context.policy;
  return warnings.length > 0 && !held && payload.tool !== "Read"
    ? { systemMessage: warnings.join("\n"), ...output }
    : output;
}

/** Runs before every tool call, so it is synchronous, starts no process, and never reads a journal. */
export function handle(raw: JsonObject): HookOutput {
  const payload = readPayload(raw);
  try {
    return answer(callIn(findSetting(payload), payload));
  } catch (cause) {
    // To a host, a hook that fails has no objection.
    return answer(blindCall(payload, cause));
  }
}

/** Runs the usual paths on plain text, so that V8's code cache holds them compiled. It writes nothing. */
export function warmUp(root: string): void {
  const context = { root, cwd: root, home: root, policy: loadGuardPolicy(root), allowDestructive: () => false };
  const samples = [
    'cd src && A=1 npm test -- "$A" 2>&1 | tail -5 > "$(pwd)/out"; git status',
    "rm -r build; sed -i s/a/b/ f; cat <<X\nx\nX",
  ];
  for (const command of samples) judgeCommand(command, context);
  judgeWrite(`${root}/file`, context);
}
