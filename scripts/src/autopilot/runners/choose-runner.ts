import { WavegateError } from "../../errors/wavegate-error.ts";
import { findProgram } from "../../process/find-program.ts";
import { didYouMean } from "../../text/nearest.ts";
import { type Settings, STAGES, type Stage } from "../input/settings.ts";
import { anyCommand } from "./any-command.ts";
import { claude } from "./claude.ts";
import { codex } from "./codex.ts";
import { cursor } from "./cursor.ts";
import { opencode } from "./opencode.ts";
import type { AgentRunner } from "./runner.ts";

const CLIENTS = [claude, codex, opencode, cursor];
const FORMS =
  'Give a runner such as claude, claude:opus, codex, opencode, cursor or "command:./my-agent".';

/** Reads `name`, `name:model` or `command:<shell command>`. */
export function chooseRunner(
  { runners }: Pick<Settings, "runners">,
  stage: Stage,
): { runner: AgentRunner; model: string | null } {
  const [first = "", ...others] = runners[stage].split(":");
  const name = first.trim().toLowerCase();
  const rest = others.join(":").trim();
  if (name === "command" && rest) return { runner: anyCommand(rest), model: null };

  const runner = CLIENTS.find((client) => client.name === name || client.program === name);
  if (runner) return { runner, model: rest || null };

  const guess = didYouMean(
    name,
    CLIENTS.map((client) => client.name),
  );
  throw new WavegateError(
    "usage",
    `The ${stage}'s runner, "${runners[stage]}", is not known.${guess}`,
    { hint: FORMS },
  );
}

/** Throws if a runner is not installed, or reports no cost although there is a cost budget. */
export function requireRunners(settings: Settings, cwd: string): void {
  for (const stage of STAGES) {
    const { name, program, reportsCost } = chooseRunner(settings, stage).runner;
    if (settings.limits.max_cost !== null && !reportsCost) {
      throw new WavegateError(
        "usage",
        `--max-cost cannot be kept: ${name}, the ${stage}'s runner, reports no cost.`,
        { hint: "Use --max-tokens instead." },
      );
    }
    if (program && !findProgram(program, cwd)) {
      throw new WavegateError("no-runner", `${program}, the ${stage}'s runner, is not on PATH.`, {
        hint: `Install it, or name another with --runner or --${stage}. ${FORMS}`,
      });
    }
  }
}
