import type { Command } from "commander";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { requireWorkableRepo } from "../../git/preconditions.ts";
import { wavegateCommand } from "../../process/wavegate-command.ts";
import { advance } from "../../session/actions/advance.ts";
import { currentConversation } from "../../session/journal/find-session.ts";
import { beginQuick } from "../../session/quick/begin-quick.ts";
import { checkQuick } from "../../session/quick/check-quick.ts";
import { takeMark } from "../../session/quick/mark.ts";
import { type Outcome, respond } from "../output.ts";
import { stepOutcome } from "../session/render-step.ts";

async function startCommand(words: string[], { push = false }): Promise<Outcome> {
  await beginQuick(process.cwd(), currentConversation(), {
    goal: words.join(" "),
    commit: { push },
  });

  const data = { say: "Make the change.", command: wavegateCommand("quick", "finish") };
  return { data, text: () => `${data.say} Then: ${data.command}` };
}

async function finishCommand({ message }: { message?: string }): Promise<Outcome> {
  const root = await requireWorkableRepo(process.cwd());
  const conversation = currentConversation();
  const mark = takeMark(root, conversation);
  if (!mark) {
    throw new WavegateError("not-started", "No quick change has been started.", {
      hint: `Before you change files, run: ${wavegateCommand("quick", "start")} '<what you want>'`,
    });
  }

  const session = await checkQuick(root, conversation, mark, message?.trim() || null);
  if (session) return stepOutcome(await advance(session));

  const data = { action: "done", say: "Nothing changed, so nothing is committed." };
  return { data, text: () => data.say };
}

export function register(program: Command): void {
  const quick = program.command("quick").description("check and commit a change with no plan");
  quick
    .command("start <goal...>")
    .description("note how the project is before the change")
    .option("--push", "push the commit too")
    .action(respond(startCommand));
  quick
    .command("finish")
    .description("check what has changed since, commit it if all is green, and print one step")
    .option("-m, --message <text>", "the commit message; else the goal")
    .action(respond(finishCommand));
}
