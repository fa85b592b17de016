import { Command } from "commander";
import { pluginVersion } from "../process/plugin.ts";

interface CommandModule {
  register(program: Command): void;
}

/**
 * Builds the CLI. For a fast start it loads only the `wanted` command, or all of them if that is
 * not a command's name. Each file in commands/ is one command.
 */
export async function createProgram(wanted?: string): Promise<Command> {
  const program = new Command("wavegate")
    .description("Plan, run and close coding sessions in waves, with gates that code decides")
    .version(pluginVersion())
    .option("--json", "print JSON on a terminal too")
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({ outputError: () => {} })
    .exitOverride();

  for (const name of wanted && COMMAND_NAMES.includes(wanted) ? [wanted] : COMMAND_NAMES) {
    const module: CommandModule = await import(`./commands/${name}.ts`);
    module.register(program);
  }

  return program;
}
