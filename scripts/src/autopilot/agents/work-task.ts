import { existsSync } from "node:fs";
import { join } from "node:path";
import { forSessionType } from "../../config/session-config.ts";
import type { SessionState } from "../../engine/state.ts";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { patternsAllowing } from "../../gate/command/command-parts.ts";
import { commandsOf, isWriter, type Task } from "../../plan/types.ts";
import { type AgentClaim, readClaim } from "../../session/actions/read-claim.ts";
import { report } from "../../session/actions/report.ts";
import { loadState } from "../../session/journal/entries.ts";
import { recordEvents } from "../../session/journal/journal.ts";
import { briefFile, reportFile } from "../../session/journal/session-files.ts";
import { sessionCommand } from "../../session/steps/present.ts";
import type { Launch } from "../../session/steps/step.ts";
import { WORKTREE_REPORT } from "../../session/worktree-files.ts";
import { writeAtomic } from "../../store/files.ts";
import type { JobContext } from "../control/context.ts";
import { rolePrompt, stagePrompt } from "./prompts.ts";
import { type AgentResult, runAgent } from "./run-agent.ts";

/** One start of a dispatched task. */
export interface AgentAttempt {
  offer: Launch;
  /** The id of this launch in the journal. */
  launch: string;
  /** How many agents start together with this one, itself included. */
  starting: number;
}

/**
 * The shell commands that the task's agent may run: its acceptance commands, the project's checks
 * and `task report`, whole or in parts, and whatever `--allow` adds.
 */
function commandsFor({ run, session }: JobContext, { pinned }: SessionState, task: Task): string[] {
  const checks = pinned.gate.checks
    .map(({ command }) => command)
    .filter((command) => command !== null);
  const known = [
    ...commandsOf(task),
    ...checks,
    sessionCommand(session, "task", "report", task.id),
  ];

  return [
    ...known.flatMap(patternsAllowing),
    ...(task.git ? ["git *"] : []),
    ...run.settings.allow,
  ];
}

function claimOf(result: AgentResult): AgentClaim | undefined {
  const { cutShort, isCommand, text } = result;
  const stated = readClaim(result);
  const bare = { paths: [], report: "" };
  if (cutShort?.by === "limit") {
    return { ...bare, status: "partial", note: "The agent reached its turn limit." };
  }
  if (!isCommand) return cutShort ? undefined : stated;
  // A custom command need not state a status: exit code 0 means done, and any other overrides a
  // stated "done".
  if (!cutShort) return stated ?? { ...bare, status: "done", note: "", report: text.trim() };

  return stated && stated.status !== "done"
    ? stated
    : { ...bare, status: "failed", note: cutShort.message };
}

async function submitClaim(
  { session }: JobContext,
  task: string,
  file: string,
  { report: text, ...claim }: AgentClaim,
): Promise<void> {
  if (text && !existsSync(file)) writeAtomic(file, text);
  try {
    await report(session, { task, ...claim });
  } catch (cause) {
    if (!(cause instanceof WavegateError && ["bad-path", "invalid-review"].includes(cause.code))) {
      throw cause;
    }
    // The agent has exited and cannot fix its report, so submit it again with the error as a note.
    // The engine fails the task if a review is invalid a second time.
    await report(session, { task, ...claim, paths: [], note: `${claim.note} ${cause.message}` });
  }
}

/**
 * Runs a task's agent and records the outcome. Returns an error message if the runner itself
 * failed, so that the agent never had a real attempt.
 */
export async function workTask(
  context: JobContext,
  { offer, launch, starting }: AgentAttempt,
): Promise<string | undefined> {
  const { session, stopper } = context;
  const state = loadState(session);
  const task = state.tasks.get(offer.id)?.task;
  if (!task || stopper.stopped()) return undefined;

  const ownReport = offer.cwd ? join(offer.cwd, WORKTREE_REPORT) : reportFile(session, task.id);
  const turns = state.pinned.config["max-turns"];
  const result = await runAgent(context, {
    stage: offer.kind === "review" ? "critic" : "actor",
    task: task.id,
    prompt: stagePrompt("task", {
      role: rolePrompt(session.root, offer.agent),
      prompt: offer.prompt,
    }),
    cwd: offer.cwd ?? session.root,
    model: offer.model,
    access: isWriter(task) ? "write" : "read",
    commands: commandsFor(context, state, task),
    maxTurns: turns === "auto" ? null : forSessionType(turns, state.pinned.sessionType),
    starting,
    env: { WAVEGATE_BRIEF_FILE: briefFile(session, task.id), WAVEGATE_REPORT_FILE: ownReport },
  });

  const entry = loadState(session).tasks.get(task.id);
  // The agent has already reported, by running `task report` itself.
  if (entry?.status !== "running" || entry.launch !== launch) return undefined;

  const { cutShort } = result;
  // An agent that was cut short by a stop has not failed its task.
  const claim = cutShort && stopper.stopped() ? undefined : claimOf(result);
  if (claim) await submitClaim(context, task.id, ownReport, claim);
  await recordEvents(session, {
    type: cutShort && !claim ? "launch-failed" : "agent-ended",
    launch,
  });

  return !claim && cutShort?.by === "error"
    ? `${cutShort.message}\nFull output: ${result.log}`
    : undefined;
}
