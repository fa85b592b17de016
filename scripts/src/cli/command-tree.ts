import type { Command } from "commander";
import type { CommandTree } from "../authoring/plugin/check-cli-calls.ts";

/** What a command accepts, as plain data for checks that may not import the CLI. */
export function commandTree(command: Command): CommandTree {
  return {
    names: [command.name(), ...command.aliases()],
    flags: command.options.map(({ long, short, required, argChoices }) => ({
      names: [long, short].filter((name) => name !== undefined),
      takesValue: required,
      choices: argChoices,
    })),
    operands: command.registeredArguments.map(({ argChoices }) => ({ choices: argChoices })),
    commands: command.commands.map(commandTree),
  };
}
