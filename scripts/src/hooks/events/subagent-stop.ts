import { basename } from "node:path";
import { isTaskActive } from "../../engine/select.ts";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { commandsOf } from "../../plan/types.ts";
import { awaitVerdict } from "../../session/actions/await-verdict.ts";
import { appendEvents } from "../../session/journal/append.ts";
import { loadState } from "../../session/journal/entries.ts";
import { recordEvents } from "../../session/journal/journal.ts";
import type { Session } from "../../session/journal/session-files.ts";
import { sessionCommand } from "../../session/steps/present.ts";
import { fenced } from "../../text/markdown.ts";
import { bindingOf } from "../binding.ts";
import { claimIn, reportClaim } from "../carry/last-message.ts";
import { hookDeadline } from "../carry/steps.ts";
import type { HookContext } from "../context.ts";
import { type HookOutput, type Payload, textOf } from "../payload.ts";
import { runningAgents } from "./background-agents.ts";

const goOn = (reason: string): HookOutput => ({ decision: "block", reason });

/** Reminds an agent once that its task needs a report. If it stops anyway, the task has failed. */
function remind(session: Session, task: string, launch: string, payload: Payload): HookOutput {
  if (payload.raw.stop_hook_active === true) {
    appendEvents(session, [{ type: "agent-ended", launch }]);
    return undefined;
  }

  const report = sessionCommand(session, "task", "report", task);
  const how = payload.carries
    ? "Answer with it now, beginning `done`, `partial`, `failed` or `blocked`. Or run"
    : "Run";
  const command = `${report} --status <done|partial|failed|blocked> --note '<one line>'`;
  return goOn(`Task ${task} has no report yet. ${how}: ${command}`);
}

/** Takes the agent's last message as its report, and tells it if its acceptance then fails. */
async function takeReport(
  session: Session,
  task: string,
  launch: string,
  payload: Payload,
): Promise<HookOutput> {
  const entry = loadState(session).tasks.get(task);
  if (!entry || (entry.launch !== null && entry.launch !== launch)) return undefined;

  // An isolated task's copy is merged and removed before its acceptance runs.
  const held = commandsOf(entry.task).length > 0 && !entry.worktree && !entry.tripped;
  if (isTaskActive(entry)) {
    const claim = claimIn(textOf(payload.raw.last_assistant_message), entry);
    if (!claim) return remind(session, task, launch, payload);
    await reportClaim(session, entry, claim, held);
  } else if (held && (entry.status === "reported" || entry.status === "suspect")) {
    await recordEvents(session, { type: "agent-held", task });
  }

  const failure = held ? await awaitVerdict(session, task, hookDeadline()) : undefined;
  if (failure === undefined) return undefined;
  return goOn(
    `Task ${task} is not done yet.\n\n${fenced(failure)}\n\nThis is the last try. Fix the cause without weakening a test, then report again in your last message.`,
  );
}

/** The end of a subagent, which for a task's agent is the end of its attempt. */
export async function onSubagentStop(
  payload: Payload,
  { root, bound }: HookContext,
): Promise<HookOutput> {
  const { agent, cwd } = payload;
  if (basename(cwd) === `agent-${agent}`) {
    await (await import("./host-worktrees.ts")).removeUnusedHostWorktree(root, cwd);
  }

  const binding = bound && agent ? bindingOf(bound.session, agent, payload) : undefined;
  if (!bound || !binding?.task || binding.nested) return undefined;

  const { session, view } = bound;
  const { task, launch } = binding;
  const hasNestedAgents = runningAgents(session, payload)?.some(
    (other) => other.id !== agent && other.binding?.launch === launch,
  );
  if (hasNestedAgents) return undefined;
  if (!payload.carries) {
    const isActive = view.active.some(({ id }) => id === task);
    return isActive ? remind(session, task, launch, payload) : undefined;
  }

  try {
    return await takeReport(session, task, launch, payload);
  } catch (cause) {
    if (!(cause instanceof WavegateError && cause.code === "invalid-review")) throw cause;
    return goOn(`${cause.message}\nAnswer again with \`done\` and the corrected JSON.`);
  }
}
