import { WavegateError } from "../errors/wavegate-error.ts";
import { didYouMean } from "../text/nearest.ts";
import { anyCommand } from "./any-command.ts";
import { claude } from "./claude.ts";
import { codex } from "./codex.ts";
import { cursor } from "./cursor.ts";
import { gemini } from "./gemini.ts";
import { opencode } from "./opencode.ts";
import type { AgentRunner } from "./runner.ts";

const CLIENTS = [claude, codex, gemini, opencode, cursor];
export const RUNNER_FORMS =
  'Give a runner such as claude, claude:opus, codex, gemini, opencode, cursor or "command:./my-agent". openai:<model> only reviews, through `reviewers` or --with.';

export interface ChosenRunner {
  runner: AgentRunner;
  model: string | null;
}

/** Reads `name`, `name:model` or `command:<shell command>`. `subject` begins an error's message. */
export function readRunner(typed: string, subject: string): ChosenRunner {
  const [first = "", ...others] = typed.split(":");
  const name = first.trim().toLowerCase();
  const rest = others.join(":").trim();
  if (name === "command" && rest) return { runner: anyCommand(rest), model: null };

  const runner = CLIENTS.find((client) => client.name === name || client.program === name);
  if (runner) return { runner, model: rest || null };

  const guess = didYouMean(
    name,
    CLIENTS.map((client) => client.name),
  );
  throw new WavegateError("usage", `${subject}, "${typed}", is not known.${guess}`, {
    hint: RUNNER_FORMS,
  });
}
