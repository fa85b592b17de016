import type { Command } from "commander";
import { runWorker } from "../../session/worker/worker.ts";
import { openSessionOf, type SessionFlag } from "../session/session-option.ts";

export function register(program: Command): void {
  program
    .command("work", { hidden: true })
    .description("do a session's checks in the background; other commands start this")
    .requiredOption("--session <id>")
    .action((flags: SessionFlag) => runWorker(openSessionOf(flags)));
}
