import { basename } from "node:path";
import { appendEvents } from "../../session/journal/append.ts";
import { sessionCommand } from "../../session/steps/present.ts";
import { bindingOf } from "../binding.ts";
import type { HookContext } from "../context.ts";
import type { HookOutput, Payload } from "../payload.ts";
import { runningAgents } from "./background-agents.ts";

/** Reminds an agent once that its task needs a report. If it stops anyway, the task has failed. */
export async function onSubagentStop(
  payload: Payload,
  { root, bound }: HookContext,
): Promise<HookOutput> {
  const { agent, raw, cwd } = payload;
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
  if (hasNestedAgents || !view.active.some(({ id }) => id === task)) return undefined;
  if (raw.stop_hook_active === true) {
    appendEvents(session, [{ type: "agent-ended", launch }]);
    return undefined;
  }

  const report = sessionCommand(session, "task", "report", task);
  const command = `${report} --status <done|partial|failed|blocked> --note '<one line>'`;
  return { decision: "block", reason: `Task ${task} has no report yet. Run: ${command}` };
}
