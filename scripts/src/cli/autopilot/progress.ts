import { createInterface } from "node:readline";
import { createLogUpdate } from "log-update";
import type { RunObserver } from "../../autopilot/control/context.ts";
import { agentRow } from "../../autopilot/control/status.ts";
import type { AgentActivity } from "../../autopilot/control/watchdog.ts";
import { totalUsage } from "../../engine/usage.ts";
import type { ShownQuestion } from "../../session/steps/step.ts";
import { clip, oneLine } from "../../text/phrases.ts";
import { describeAgent, describeUsage } from "./render.ts";

/** Without a terminal nothing can be redrawn, so each running agent is logged at this interval. */
const LOG_EVERY_MS = 60_000;
const NEVER_AGAIN = Number.POSITIVE_INFINITY;

interface Terminal {
  input: NodeJS.ReadableStream & { isTTY?: boolean };
  output: NodeJS.WritableStream & { isTTY?: boolean };
}

async function askOnTerminal(
  { input, output }: Terminal,
  question: ShownQuestion,
  signal: AbortSignal,
): Promise<string | undefined> {
  if (signal.aborted) return undefined;

  const { text, choices } = question;
  const menu = choices.map((choice, at) => `  ${at + 1}. ${choice.id}: ${choice.text}\n`).join("");
  output.write(`\n${text}\n${menu}`);

  // Not in raw mode, so that Ctrl-C stays a signal.
  const lines = createInterface({ input, terminal: false, signal });
  const prompt = (): boolean => output.write("Your choice, or Enter for none: ");
  try {
    prompt();
    for await (const line of lines) {
      const typed = line.trim().toLowerCase();
      const chosen = choices.find(({ id }, at) => typed === id || typed === `${at + 1}`);
      if (chosen || typed === "") return chosen?.id;
      prompt();
    }
    return undefined;
  } finally {
    lines.close();
  }
}

/**
 * Shows a line for each agent, with its time, tokens and cost. The lines are redrawn in place on a
 * terminal, and logged otherwise.
 */
export function printRunProgress(
  terminal: Terminal,
  verbose: boolean,
): RunObserver & { clear(): void } {
  const { input, output } = terminal;
  const live = output.isTTY ? createLogUpdate(output, { showCursor: true }) : undefined;
  const loggedAt = new Map<AgentActivity, number>();
  let pendingQuestion: Promise<unknown> | undefined;

  const say = (line: string): void => {
    live?.clear();
    output.write(`${line}\n`);
  };

  const show = (activities: readonly AgentActivity[]): void => {
    if (pendingQuestion) return;

    for (const activity of activities) {
      const last = loggedAt.get(activity) ?? 0;
      // An agent that has ended is logged once.
      const isDue = activity.endedAt
        ? last !== NEVER_AGAIN
        : !live && Date.now() - last > LOG_EVERY_MS;
      if (!isDue) continue;
      loggedAt.set(activity, activity.endedAt ? NEVER_AGAIN : Date.now());
      say(describeAgent(agentRow(activity)));
    }

    const running = activities.map(agentRow).filter((row) => row.running);
    const total = describeUsage(totalUsage(activities.map(({ spent }) => spent)));
    live?.([...running.map(describeAgent), `So far: ${total}`].join("\n"));
  };

  /** Stories run in parallel, so a question waits until the previous one is answered. */
  const ask: RunObserver["ask"] = async (question, signal) => {
    while (pendingQuestion) await pendingQuestion;
    live?.clear();
    const answer = askOnTerminal(terminal, question, signal).finally(() => {
      pendingQuestion = undefined;
    });
    pendingQuestion = answer;
    return answer;
  };

  return {
    say,
    show,
    clear: () => live?.clear(),
    ...(verbose && {
      onAgentOutput: ({ task }: AgentActivity, line: string) =>
        say(`${task}: ${clip(oneLine(line), 400)}`),
    }),
    ...(input.isTTY && output.isTTY && { ask }),
  };
}
