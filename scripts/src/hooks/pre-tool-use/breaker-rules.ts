import { wavegateCommand } from "../../process/wavegate-command.ts";
import { resolveTarget } from "../../scope/resolve-target.ts";
import { textOf } from "../payload.ts";
import { attemptOf, tripOf } from "../trips.ts";
import { type Ruling, ruleAgainst, type ToolCall } from "./call.ts";
import { isOwnSessionFile } from "./own-files.ts";
import { absolutePath, writtenFiles } from "./tool-input.ts";

/** The host lets an agent overwrite its report only after reading it. */
function touchesOnlyReport(call: ToolCall): boolean {
  const { tool, input, cwd } = call.payload;
  const files =
    tool === "Read" ? [absolutePath(textOf(input.file_path), cwd)] : writtenFiles(call.payload);
  return files.length > 0 && files.every((file) => isOwnSessionFile(call, resolveTarget(file)));
}

/**
 * Once the circuit breaker has stopped an agent, refuses every call except those for its report.
 */
export function judgeTripped(call: ToolCall): Ruling[] {
  const { bound, actor, payload } = call;
  if (!bound || actor.kind !== "worker") return [];

  const reason = tripOf(bound.session, attemptOf(actor, payload));
  if (reason === undefined || touchesOnlyReport(call)) return [];

  const report = wavegateCommand("task", "report", actor.task, "--session", bound.session.id);
  const command = `${report} --status failed --note '<one line>'`;
  const howToReport = payload.carries
    ? `End with a message that begins \`failed:\`, or \`done:\` if the work is finished, and says what you tried and what remains. Or run: ${command}`
    : `Write what you tried and what remains to your report file, then run this as one plain command, with \`done\` if the work is finished: ${command}`;
  const advice = actor.binding?.nested
    ? "Stop, and answer with what you have."
    : `Stop working. ${howToReport}`;
  return [ruleAgainst("deny", "circuit-breaker", `${reason}\n${advice}`)];
}
