import { resolve } from "node:path";
import { judgeCommand } from "../../guard/judge-command.ts";
import { judgeWrite } from "../../guard/judge-write.ts";
import { isScratchPath } from "../../guard/temp-paths.ts";
import { isAgentTool, textOf } from "../payload.ts";
import { judgeTripped } from "./breaker-rules.ts";
import { type Ruling, ruleAgainst, type ToolCall } from "./call.ts";
import { judgeGit, movesTree } from "./git-rules.ts";
import type { Guard } from "./guard-rules.ts";
import { judgeLaunch } from "./launch-rules.ts";
import { judgeRead } from "./own-files.ts";
import { judgeScope } from "./scope-rules.ts";
import { isReportCommand, judgeSteps } from "./step-rules.ts";
import { absolutePath, shellCommand, writtenFiles } from "./tool-input.ts";

/** Without the session's records no one knows whose a path is, so nothing is changed unseen. */
function judgeBlind({ fault, actor, payload }: ToolCall): Ruling[] {
  if (fault === undefined) return [];

  const decision = payload.agent || actor.kind === "worker" ? "deny" : "ask";
  return [
    ruleAgainst(
      decision,
      "session-unreadable",
      `This change cannot be checked against the session. ${fault}`,
    ),
  ];
}

function judgeShell(call: ToolCall, guard: Guard, command: string): Ruling[] {
  const { verdict, writes, fleeting, git, wavegate, plain } = judgeCommand(command, guard.context);
  const tripped = isReportCommand(wavegate, plain) ? [] : judgeTripped(call);
  if (tripped.length > 0) return tripped;

  const changes = (): boolean =>
    git.some(movesTree) || writes.some(({ path }) => !isScratchPath(path, call.root));
  return [
    guard.apply(verdict),
    ...git.map((gitCall) => judgeGit(call, gitCall)),
    ...judgeSteps(call, wavegate, plain),
    ...writes.map((write) =>
      judgeScope(call, { ...write, viaShell: true, fleeting: fleeting.has(write.path) }),
    ),
    ...(call.fault !== undefined && changes() ? judgeBlind(call) : []),
  ];
}

function judgeFiles(call: ToolCall, guard: Guard): Ruling[] {
  // A host may drop `..` as text before it writes, or leave it to the system, which follows links first.
  const files = [...new Set(writtenFiles(call.payload).flatMap((path) => [path, resolve(path)]))];
  const rulings = files.flatMap((path) => [
    guard.apply(judgeWrite(path, guard.context)),
    judgeScope(call, { path, glob: false, kind: "write", recursive: false, viaShell: false }),
    ...judgeBlind(call),
  ]);

  // One file's approval must not carry others with it.
  const approvals = rulings.filter(({ decision }) => decision === "approve");
  return approvals.length === files.length
    ? rulings
    : rulings.filter((ruling) => !approvals.includes(ruling));
}

/** What each rule has to say of a call. */
export function judgeCall(call: ToolCall, guard: Guard): Ruling[] {
  const { payload } = call;
  const command = shellCommand(payload);
  if (command !== undefined) return judgeShell(call, guard, command);

  const tripped = judgeTripped(call);
  if (tripped.length > 0) return tripped;
  if (isAgentTool(payload.tool)) return [judgeLaunch(call), ...judgeBlind(call)];
  if (payload.tool === "Read") {
    return [judgeRead(call, absolutePath(textOf(payload.input.file_path), payload.cwd))];
  }

  return judgeFiles(call, guard);
}
