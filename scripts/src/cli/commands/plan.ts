import type { Command } from "commander";
import { submitPlan } from "../../session/actions/submit-plan.ts";
import { colour, respond } from "../output.ts";
import { readFileOrStdin } from "../session/read-input.ts";
import { renderStep } from "../session/render-step.ts";
import { openSessionOf, type SessionFlag, sessionSubcommand } from "../session/session-option.ts";

export function register(program: Command): void {
  const plan = program.command("plan").description("submit the session's plan");
  sessionSubcommand(
    plan,
    "submit <file>",
    "validate a plan in YAML or JSON (- reads standard input) and print its waves",
  ).action(
    respond(async (file: string, flags: SessionFlag) => {
      const submitted = await submitPlan(
        openSessionOf(flags),
        await readFileOrStdin(file),
        file === "-" ? "stdin" : file,
      );
      return {
        data: submitted,
        text: () => [renderStep(submitted), ...submitted.warnings.map(colour.yellow)].join("\n"),
      };
    }),
  );
}
