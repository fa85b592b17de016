import { Argument, Command, Option } from "commander";
import type { CommandTree } from "../../scripts/src/authoring/plugin/check-cli-calls.ts";
import { commandTree } from "../../scripts/src/cli/command-tree.ts";

function sampleCli(): CommandTree {
  const program = new Command("wavegate").option("--json");
  const session = program.command("session");
  session.command("start").addOption(new Option("--type <type>").choices(["feature", "deep"]));
  session.command("pause");
  program.command("close").option("-m, --message <text>").option("--no-push");
  program.command("discovery").addArgument(new Argument("[scope]").choices(["all", "code"]));
  program.command("plan").command("submit <file>");

  return commandTree(program);
}

export const CLI = sampleCli();

export const page = (fields: string, body = "Body.") => `---\n${fields}\n---\n${body}\n`;
