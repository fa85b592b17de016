import { existsSync } from "node:fs";
import { join } from "node:path";
import { forSessionType } from "../../config/session-config.ts";
import type { SessionState } from "../../engine/state.ts";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { commandsOf, isWriter, type Task } from "../../plan/types.ts";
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
import { type Claimed, readClaim } from "./read-claim.ts";
import { type AgentEnding, runAgent } from "./run-agent.ts";

/** One start of a dispatched task. */
export interface AgentAttempt {
  offer: Launch;
  launch: string;
  starting: number;
}

/** Its acceptance and the project's checks, with any further arguments, and what the user has allowed. */
function commandsFor({ run, session }: JobContext, { pinned }: SessionState, task: Task): string[] {
  const checks = pinned.gate.checks.flatMap(({ command }) => command ?? []);
  const known = [
    ...commandsOf(task),
    ...checks,
    sessionCommand(session, "task", "report", task.id),
  ];

  return [
    ...known.flatMap((command) => [command, `${command} *`]),
    ...(task.git ? ["git *"] : []),
    ...run.settings.allow,
  ];
}

function claimOf(ending: AgentEnding): Claimed | undefined {
  const { cutShort, isCommand, text } = ending;
  const said = readClaim(ending);
  const bare = { paths: [], report: "" };
  if (cutShort?.by === "limit") {
    return { ...bare, status: "partial", note: "The agent reached its turn limit." };
  }
  if (!isCommand) return cutShort ? undefined : said;
  if (!cutShort) return said ?? { ...bare, status: "done", note: "", report: text.trim() };

  return said && said.status !== "done"
    ? said
    : { ...bare, status: "failed", note: cutShort.message };
}

async function handIn(
  { session }: JobContext,
  task: string,
  file: string,
  { report: text, ...claim }: Claimed,
): Promise<void> {
  if (text && !existsSync(file)) writeAtomic(file, text);
  try {
    await report(session, { task, ...claim });
  } catch (cause) {
    if (!(cause instanceof WavegateError && ["bad-path", "invalid-review"].includes(cause.code))) {
      throw cause;
    }
    // The agent has left and cannot fix its report. The engine fails an invalid review when it comes a second time.
    await report(session, { task, ...claim, paths: [], note: `${claim.note} ${cause.message}` });
  }
}

/** Runs a task's agent and records what came of it. Returns the runner's fault, where the agent had no fair try. */
export async function workTask(
  context: JobContext,
  { offer, launch, starting }: AgentAttempt,
): Promise<string | undefined> {
  const { session, brake } = context;
  const state = loadState(session);
  const task = state.tasks.get(offer.id)?.task;
  if (!task || brake.stopped()) return undefined;

  const ownReport = offer.cwd ? join(offer.cwd, WORKTREE_REPORT) : reportFile(session, task.id);
  const turns = state.pinned.config["max-turns"];
  const ending = await runAgent(context, {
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
  // It has run `task report` itself.
  if (entry?.status !== "running" || entry.launch !== launch) return undefined;

  const { cutShort } = ending;
  // An agent that we ended has not failed.
  const claim = cutShort && brake.stopped() ? undefined : claimOf(ending);
  if (claim) await handIn(context, task.id, ownReport, claim);
  await recordEvents(session, {
    type: cutShort && !claim ? "launch-failed" : "agent-ended",
    launch,
  });

  return !claim && cutShort?.by === "error"
    ? `${cutShort.message}\nFull output: ${ending.log}`
    : undefined;
}
