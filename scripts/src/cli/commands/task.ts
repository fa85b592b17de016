import { type Command, Option } from "commander";
import { REPORT_STATUSES, type Report } from "../../engine/events.ts";
import { report } from "../../session/actions/report.ts";
import { collect, respond } from "../output.ts";
import { latestSessionOf, type SessionFlag, sessionSubcommand } from "../session/session-option.ts";

interface Flags extends SessionFlag {
  status: Report["status"];
  note?: string;
  findings?: string;
  path?: string[];
}

export function register(program: Command): void {
  const task = program.command("task").description("report on a task");
  sessionSubcommand(task, "report <id>", "record an agent's claim, which ends its work on the task")
    .addOption(
      new Option("--status <status>", "how it went").choices(REPORT_STATUSES).makeOptionMandatory(),
    )
    .option("--note <text>", "what was done, or what remains")
    .option("--findings <file>", "a file that becomes the task's report")
    .option("--path <path>", "a path that a blocked task needs (repeatable)", collect)
    .action(
      respond(async (id: string, flags: Flags) => {
        const { status, note = "", findings, path: paths = [] } = flags;
        const receipt = await report(latestSessionOf(flags), {
          task: id,
          status,
          note,
          findings,
          paths,
        });

        return { data: receipt, text: () => receipt.say };
      }),
    );
}
