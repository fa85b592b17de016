import { judgeCommand } from "../../guard/judge-command.ts";
import { judgeWrite } from "../../guard/judge-write.ts";
import { loadGuardPolicy } from "../../guard/policy.ts";
import { appendEvents } from "../../session/journal/append.ts";
import type { JsonObject } from "../../store/json-lines.ts";
import { type Actor, actorOf } from "../actor.ts";
import { addContext, type HookOutput, isAgentTool, type Payload, readPayload, textOf } from "../payload.ts";
import { findSetting } from "../setting.ts";
import { readTurn } from "../turn.ts";
import { worktreeOf } from "../worktrees.ts";
import type { Call, Ruling } from "./call.ts";
import { judgeGit } from "./git-rules.ts";
import { type Guard, guardFor } from "./guard-rules.ts";
import { judgeLaunch } from "./launch-rules.ts";
import { judgeRead } from "./own-files.ts";
import { judgeScope } from "./scope-rules.ts";
import { judgeSteps } from "./step-rules.ts";
import { absolutePath, shellCommand, writtenFiles } from "./tool-input.ts";

const EVENT = "PreToolUse";
const STRONGEST_FIRST = ["deny", "ask", "warn", "approve"] as const;

function callOf(payload: Payload): Call {
  const setting = findSetting(payload);
  const { root, held } = setting;
  const actor: Actor = held ? actorOf(held, payload) : { kind: "coordinator" };
  const tasks = (held?.view.active ?? []).filter(({ id, byCoordinator }) =>
    actor.kind === "worker" ? id === actor.task : byCoordinator === (actor.kind === "coordinator"),
  );
  const worktree = held && actor.kind === "worker" && tasks[0] ? worktreeOf(held, tasks[0], payload.cwd) : undefined;
  return {
    ...setting,
    payload,
    actor,
    tasks,
    workRoot: worktree ?? root,
    turn: () => readTurn(root, payload.conversation),
  };
}

function judgeTool(call: Call, guard: Guard): Ruling[] {
  const { payload } = call;
  if (isAgentTool(payload.tool)) return [judgeLaunch(call)];
  if (payload.tool === "Read") return [judgeRead(call, absolutePath(textOf(payload.input.file_path), payload.cwd))];
  const command = shellCommand(payload);
  if (command === undefined) {
    const files = writtenFiles(payload);
    const rulings = files.flatMap((path) => [
      guard.apply(judgeWrite(path, guard.context)),
      judgeScope(call, { path, glob: false, kind: "write", recursive: false, viaShell: false }),
    ]);
    // One file's approval must not carry others with it.
    return files.length > 1 ? rulings.filter(({ decision }) => decision !== "approve") : rulings;
  }
  const { verdict, writes, git, wavegate, plain } = judgeCommand(command, guard.context);
  return [
    guard.apply(verdict),
    ...git.map((gitCall) => judgeGit(call, gitCall)),
    ...judgeSteps(call, wavegate, plain),
    ...writes.map((write) => judgeScope(call, { ...write, viaShell: true })),
  ];
}

function toOutput(ruling: Ruling | undefined): JsonObject | undefined {
  if (ruling?.updatedInput) return { hookSpecificOutput: { hookEventName: EVENT, updatedInput: ruling.updatedInput } };
  if (!ruling || ruling.decision === "allow") return undefined;
  if (ruling.decision === "warn") return { systemMessage: ruling.reason, ...addContext(EVENT, ruling.reason) };
  const [permissionDecision, permissionDecisionReason] =
    ruling.decision === "approve" ? ["allow", "One of Wavegate's own steps."] : [ruling.decision, ruling.reason];
  return { hookSpecificOutput: { hookEventName: EVENT, permissionDecision, permissionDecisionReason } };
}

/** Runs before every tool call, so it is synchronous, starts no process, and never reads a journal. */
export function handle(raw: JsonObject): HookOutput {
  const call = callOf(readPayload(raw));
  const { held, actor, payload } = call;
  if (held && actor.kind === "untied" && payload.tool !== "Read")
    appendEvents(held.session, [{ type: "agent-untied", agent: actor.agent }]);
  const guard = guardFor(call);
  const rulings = judgeTool(call, guard);
  const [strongest] = STRONGEST_FIRST.flatMap(
    (decision) => rulings.find((ruling) => ruling.decision === decision) ?? [],
  );
  if (strongest?.decision !== "deny") for (const { ifRun } of rulings) ifRun?.();
  const output = toOutput(strongest ?? rulings.find(({ updatedInput }) => updatedInput));
  const { warnings } = guard.context.policy;
  return warnings.length > 0 && !held && payload.tool !== "Read"
    ? { systemMessage: warnings.join("\n"), ...output }
    : output;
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
