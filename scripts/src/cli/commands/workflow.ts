import { existsSync } from "node:fs";
import { resolve } from "node:path";
import type { Command } from "commander";
import { describeProblem } from "../../errors/wavegate-error.ts";
import { currentConversation } from "../../session/journal/find-session.ts";
import { findProjectRoot } from "../../store/layout.ts";
import { count, oneLine } from "../../text/phrases.ts";
import { findWorkflows, requireWorkflow } from "../../workflow/find-workflows.ts";
import { readWorkflow } from "../../workflow/read-workflow.ts";
import { addRunFlags, type RunFlags } from "../autopilot/flags.ts";
import { colour, type Outcome, printable, respond } from "../output.ts";
import { stepOutcome } from "../session/render-step.ts";
import { openSessionOf, type SessionFlag } from "../session/session-option.ts";

function listCommand(): Outcome {
  const workflows = findWorkflows(findProjectRoot(process.cwd())).map(
    ({ name, workflow, source, problems }) => ({
      name,
      description: workflow
        ? oneLine(workflow.description ?? "")
        : `It has ${count(problems.length, "problem")}: see \`wavegate workflow check\`.`,
      source,
    }),
  );

  const width = Math.max(...workflows.map(({ name }) => name.length));
  const lines = workflows.map(
    ({ name, description }) =>
      `${colour.cyan(printable(name.padEnd(width)))}  ${printable(description)}`,
  );
  return { data: { workflows }, text: () => lines.join("\n") };
}

function checkCommand(names: string[]): Outcome {
  const root = findProjectRoot(process.cwd());
  const isFile = (name: string): boolean =>
    /\.ya?ml$/i.test(name) || (name.includes("/") && existsSync(name));
  const checked =
    names.length === 0
      ? findWorkflows(root)
      : names.map((name) =>
          isFile(name) ? readWorkflow(root, resolve(name)) : requireWorkflow(root, name),
        );

  const problems = checked.flatMap((entry) => entry.problems);
  const ok = problems.length === 0;
  return {
    data: { ok, checked: checked.map(({ name }) => name), problems },
    text: () =>
      ok
        ? `${count(checked.length, "workflow")}, no problems.`
        : printable(problems.map(describeProblem).join("\n")),
    exitCode: ok ? 0 : 2,
  };
}

export function register(program: Command): void {
  const workflow = program.command("workflow").description("list, check and run workflows");
  workflow
    .command("list")
    .description("print the plugin's workflows and the project's own")
    .action(respond(listCommand));
  workflow
    .command("check [name-or-file...]")
    .description("report every problem with its line; exit 2 if there is one")
    .action(respond(checkCommand));

  const run = workflow.command("run <name> [input...]").description("run one with no editor");
  addRunFlags(run).action(
    respond(async (name: string, words: string[], flags: RunFlags) =>
      (await import("../autopilot/run-workflow.ts")).runWorkflow(name, words.join(" "), flags),
    ),
  );

  workflow
    .command("start <name> [input...]")
    .description("start one for a coordinator to drive, and print its first step")
    .action(
      respond(async (name: string, words: string[]) => {
        const { startWorkflow } = await import("../../workflow/start-workflow.ts");
        return stepOutcome(
          await startWorkflow(process.cwd(), name, words.join(" "), currentConversation()),
        );
      }),
    );

  workflow
    .command("script <file>", { hidden: true })
    .option("--session <id>")
    .action(async (file: string, flags: SessionFlag) => {
      const { runScript } = await import("../../workflow/run-script.ts");
      await runScript(openSessionOf(flags), file).catch((cause: unknown) => {
        process.stderr.write(`${cause instanceof Error ? cause.message : cause}\n`);
        process.exitCode = 1;
      });
    });
}
