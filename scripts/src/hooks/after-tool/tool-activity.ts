import { createHash } from "node:crypto";
import { maskCommand } from "../../secrets/mask-command.ts";
import type { ToolActivity, ToolUse } from "../../session/breaker/activity.ts";
import { isObject } from "../../store/json-values.ts";
import { STATE_DIR } from "../../store/layout.ts";
import { clip, oneLine } from "../../text/phrases.ts";
import { forwardSlashes, relativePosix } from "../../text/slashes.ts";
import { type Payload, readPayload, textOf } from "../payload.ts";
import { shellCommand } from "../pre-tool-use/tool-input.ts";
import { replacementsOf } from "./replacements.ts";

const READING_TOOLS = ["Read", "Grep", "Glob", "LS", "WebFetch", "WebSearch"];
const BOOKKEEPING_TOOLS = ["TodoWrite", "TaskCreate", "TaskUpdate", "ToolSearch", "Skill"];
const READING_COMMAND =
  /^(?:cat|head|tail|less|nl|wc|ls|tree|stat|file|pwd|cd|echo|sort|uniq|cut|diff|jq|[ef]?grep|rg|fd|find(?!.* -(?:exec|delete))|sed -n|git (?:status|log|show|diff|grep|blame|ls-files))(?:\s|$)/;
const REPORT_COMMAND = /wavegate(?:\.mjs)?["']? +task +report\b/;
/**
 * How the output of a failed call starts. A PostToolBatch event has no flag for failure, and a
 * refused call gets no event of its own.
 */
const FAILURE_TEXT =
  /^(?:<tool_use_error>|PreToolUse:\S+ hook error|Exit code:? [1-9]|File does not exist|Claude requested permissions|Permission (?:to|for) |.{0,80}requires? approval)/;

const digestOf = (text: string): string =>
  createHash("sha1").update(text).digest("base64url").slice(0, 12);

/**
 * Whether a command plainly only reads. A rough test is enough: any other command counts as work,
 * so a mistake never makes the circuit breaker stop an agent sooner.
 */
function onlyReads(command: string): boolean {
  const unquoted = command.replace(/'[^']*'|"[^"]*"|\d?>&\d|\d?> ?\/dev\/null/g, "");
  const parts = unquoted.split(/[|&;\n]/).map((part) => part.trim());
  return !/[>`(]/.test(unquoted) && parts.every((part) => !part || READING_COMMAND.test(part));
}

function effectOf(
  { tool }: Payload,
  command: string | undefined,
  subject: string,
  edits: boolean,
): ToolUse["effect"] {
  if (BOOKKEEPING_TOOLS.includes(tool) || REPORT_COMMAND.test(command ?? "")) return "paperwork";
  const reads = command === undefined ? READING_TOOLS.includes(tool) : onlyReads(command);
  if (!reads && !edits) return "run";
  // Under a sandbox, a task's worktree is in the state folder too.
  const path = forwardSlashes(subject).replaceAll(`${STATE_DIR}/worktrees/`, "");
  if (path.includes(`${STATE_DIR}/`)) return "paperwork";
  return edits ? "edit" : "read";
}

function hasFailed({ event, raw }: Payload): boolean {
  const response = raw.tool_response;
  if (event === "PostToolUseFailure") return raw.is_interrupt !== true;
  if (isObject(response)) return typeof response.exit_code === "number" && response.exit_code !== 0;
  return FAILURE_TEXT.test(textOf(response));
}

function toolUseOf(call: Payload, root: string): ToolUse {
  // A call that is repeated with another description or timeout is still the same call.
  const { description: _, timeout: __, ...asked } = call.input;
  const shown = (file: string): string => relativePosix(root, file);
  const replacements = replacementsOf(call);
  const command = shellCommand(call);
  const file = replacements[0]?.file ?? textOf(asked.file_path);
  const subject = command ?? (file && shown(file));
  const sortedInput = Object.entries(asked).sort(([a], [b]) => (a < b ? -1 : 1));

  return {
    id: textOf(call.raw.tool_use_id),
    effect: effectOf(call, command, subject, replacements.length > 0),
    digest: digestOf(JSON.stringify([call.tool, sortedInput])),
    label: clip(oneLine(`${call.tool} ${maskCommand(subject)}`), 120),
    failed: hasFailed(call),
    swaps: replacements.map(({ file, before, after }) => ({
      file: shown(file),
      from: before === undefined ? null : digestOf(before),
      to: digestOf(after),
    })),
  };
}

/** The tool calls that an event reports, without file contents or credentials. */
export function toolActivityOf(payload: Payload, root: string): ToolActivity {
  const { event, raw } = payload;
  const whole = event === "PostToolBatch";
  const listed = Array.isArray(raw.tool_calls) ? raw.tool_calls.filter(isObject) : [];
  const calls = whole ? listed.map((call) => readPayload({ ...raw, ...call })) : [payload];
  const endedAt = Date.now();
  const startedAt = endedAt - (typeof raw.duration_ms === "number" ? raw.duration_ms : 0);
  return { whole, startedAt, endedAt, acts: calls.map((call) => toolUseOf(call, root)) };
}
