import type { Command } from "commander";
import { renderCosts } from "../../authoring/tokens/render.ts";
import type { Validation } from "../../authoring/validate-plugin.ts";
import { describeProblem } from "../../errors/wavegate-error.ts";
import { count } from "../../text/phrases.ts";
import { commandTree } from "../command-tree.ts";
import { colour, respond } from "../output.ts";
import { createProgram } from "../program.ts";

function render({ ok, errors, warnings, problems, files, budgets }: Validation): string {
  const labels = { error: colour.red("error  "), warning: colour.yellow("warning") };
  const verdict = ok ? colour.green("Valid") : colour.red("Not valid");
  return [
    renderCosts(files, budgets),
    "",
    ...problems.map((problem) => `${labels[problem.severity]} ${describeProblem(problem)}`),
    `${verdict}: ${count(errors, "error")}, ${count(warnings, "warning")}.`,
  ].join("\n");
}

export function register(program: Command): void {
  program
    .command("validate-plugin")
    .description("check a plugin, a marketplace or a project's .claude folder")
    .argument("[dir]", "its top folder", ".")
    .option("--strict", "fail on warnings too")
    .action(
      respond(async (dir: string, { strict }: { strict?: boolean }) => {
        const { validatePlugin } = await import("../../authoring/validate-plugin.ts");
        const validation = validatePlugin(dir, commandTree(await createProgram()), { strict });
        return {
          data: validation,
          text: () => render(validation),
          exitCode: validation.ok ? 0 : 2,
        };
      }),
    );
}
