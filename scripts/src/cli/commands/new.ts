import type { Command } from "commander";
import type { PageOptions } from "../../authoring/scaffold/new-page.ts";
import type { HookOptions } from "../../authoring/scaffold/new-program.ts";
import type { Scaffold } from "../../authoring/scaffold/target.ts";
import { type Outcome, respond } from "../output.ts";

function outcome(scaffold: Scaffold): Outcome {
  const { root, created, changed, next } = scaffold;
  const files = [
    ...created.map((file) => `  created ${file}`),
    ...changed.map((file) => `  changed ${file}`),
  ];

  return {
    data: scaffold,
    text: () => [`In ${root}:`, ...files, next, "Then run: wavegate validate-plugin"].join("\n"),
  };
}

export function register(program: Command): void {
  const group = program
    .command("new")
    .description("start a skill, agent, hook or MCP server in a plugin or a project");

  const scaffoldCommand = (kind: string, description: string): Command =>
    group
      .command(kind)
      .description(description)
      .argument("<name>", "lower-case letters, digits and dashes")
      .option("--dir <dir>", "the plugin or project (default: the one around the current folder)");

  const pages = () => import("../../authoring/scaffold/new-page.ts");
  const programs = () => import("../../authoring/scaffold/new-program.ts");

  for (const kind of ["skill", "agent"] as const) {
    scaffoldCommand(kind, `write a new ${kind}'s markdown`)
      .option("--description <text>", "one sentence that says when to use it")
      .action(
        respond(async (name: string, options: PageOptions) =>
          outcome((await pages()).newPage(kind, name, options)),
        ),
      );
  }

  scaffoldCommand("hook", "write a hook's script and register it")
    .option("--event <event>", "when it runs", "PreToolUse")
    .option(
      "--matcher <pattern>",
      "what it runs for (default for PreToolUse and PostToolUse: Edit|Write)",
    )
    .action(
      respond(async (name: string, options: HookOptions) =>
        outcome((await programs()).newHook(name, options)),
      ),
    );

  scaffoldCommand("mcp-server", "write an MCP server with one tool and register it").action(
    respond(async (name: string, options: { dir?: string }) =>
      outcome((await programs()).newMcpServer(name, options)),
    ),
  );
}
