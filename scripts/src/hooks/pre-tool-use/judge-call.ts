import { resolve } from "node:path";
import { judgeCommand } from "../../guard/judge-command.ts";
import { isScratchPath } from "../../guard/temp-paths.ts";
import { isAgentTool, textOf } from "../payload.ts";
import { judgeAcceptance } from "./acceptance-rules.ts";
import { judgeTripped } from "./breaker-rules.ts";
import { ALLOW, type Ruling, ruleAgainst, type ToolCall } from "./call.ts";
import { judgeGit, movesTree } from "./git-rules.ts";
import type { Guard } from "./guard-rules.ts";
import { judgeCommandWrites, judgeToolWrite } from "./judge-writes.ts";
import { judgeLaunch } from "./launch-rules.ts";
import { noteScheduledPrompt } from "./objections.ts";
import { judgeRead } from "./own-files.ts";
import { isReportCommand, judgeSteps } from "./step-rules.ts";
import { absolutePath, shellCommand, writtenFiles } from "./tool-input.ts";

/**
 * Without the session's records, nobody knows which task owns a path. So an agent's change is
 * refused, and the user is asked about any other.
 */
function judgeWithoutRecords({ recordsError, actor, payload }: ToolCall): Ruling[] {
  if (recordsError === undefined) return [];

  const decision = payload.agent || actor.kind === "worker" ? "deny" : "ask";
  return [
    ruleAgainst(
      decision,
      "session-unreadable",
      `This change cannot be checked against the session. ${recordsError}`,
    ),
  ];
}

function judgeShell(call: ToolCall, guard: Guard, command: string): Ruling[] {
  const judgement = judgeCommand(command, guard.context);
  const { writes, git, wavegate, plain } = judgement;
  const tripped = isReportCommand(wavegate, plain) ? [] : judgeTripped(call);
  if (tripped.length > 0) return tripped;

  const changesProject = (): boolean =>
    git.some(movesTree) || writes.some(({ path }) => !isScratchPath(path, call.root));
  return [
    ...judgeCommandWrites(call, guard, judgement),
    ...git.map((gitCall) => judgeGit(call, gitCall)),
    ...judgeSteps(call, wavegate, plain),
    judgeAcceptance(call, command),
    ...(call.recordsError !== undefined && changesProject() ? judgeWithoutRecords(call) : []),
  ];
}

function judgeFiles(call: ToolCall, guard: Guard): Ruling[] {
  // A host may resolve `..` as text before it writes, or leave that to the system, which follows
  // symlinks first. Both readings are checked.
  const files = [...new Set(writtenFiles(call.payload).flatMap((path) => [path, resolve(path)]))];
  const rulings = files.flatMap((path) => [
    ...judgeToolWrite(call, guard, path),
    ...judgeWithoutRecords(call),
  ]);

  // An approval skips the prompt for the whole call, so it stands only if every file has one.
  const approvals = rulings.filter(({ decision }) => decision === "approve");
  return approvals.length === files.length
    ? rulings
    : rulings.filter((ruling) => !approvals.includes(ruling));
}

/** The ruling of each rule that applies to a call. */
export function judgeCall(call: ToolCall, guard: Guard): Ruling[] {
  const { payload } = call;
  const command = shellCommand(payload);
  if (command !== undefined) return judgeShell(call, guard, command);

  const tripped = judgeTripped(call);
  if (tripped.length > 0) return tripped;
  if (payload.tool === "CronCreate" || payload.tool === "ScheduleWakeup") {
    return [{ ...ALLOW, ifRun: () => noteScheduledPrompt(call, payload) }];
  }
  if (isAgentTool(payload.tool)) return [judgeLaunch(call), ...judgeWithoutRecords(call)];
  if (payload.tool === "Read") {
    return [judgeRead(call, absolutePath(textOf(payload.input.file_path), payload.cwd))];
  }

  return judgeFiles(call, guard);
}
