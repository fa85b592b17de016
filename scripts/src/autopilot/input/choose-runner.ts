import { WavegateError } from "../../errors/wavegate-error.ts";
import { findProgram } from "../../process/find-program.ts";
import { type ChosenRunner, RUNNER_FORMS, readRunner } from "../../runners/read-runner.ts";
import { type Settings, STAGES, type Stage } from "./settings.ts";

export const chooseRunner = ({ runners }: Pick<Settings, "runners">, stage: Stage): ChosenRunner =>
  readRunner(runners[stage], `The ${stage}'s runner`);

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
        hint: `Install it, or name another with --runner or --${stage}. ${RUNNER_FORMS}`,
      });
    }
  }
}
