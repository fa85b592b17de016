import type { Command } from "commander";
import { installationOutcome } from "../installation-outcome.ts";
import { respond } from "../output.ts";

interface Flags {
  dryRun?: boolean;
  allowSteps?: boolean;
}

export function register(program: Command): void {
  const install = program.command("install").description("set Wavegate up in Codex or Cursor");
  install
    .command("codex")
    .description("add Wavegate's skills and hooks to Codex, for every project")
    .option(
      "--allow-steps",
      "let session steps, and the checks that they run, leave the sandbox without asking",
    )
    .option("--no-allow-steps", "take that back")
    .option("--dry-run", "show what would change")
    .action(
      respond(async ({ dryRun = false, allowSteps }: Flags) => {
        const { installCodex } = await import("../../editors/install/codex.ts");
        return installationOutcome(await installCodex({ dryRun, allowSteps }));
      }),
    );

  install
    .command("cursor")
    .description("write Wavegate's commands, rules and hooks into a project's .cursor folder")
    .argument("[dir]", "the project; else the one around the current folder")
    .option("--dry-run", "show what would change")
    .action(
      respond(async (dir: string | undefined, { dryRun = false }: Flags) => {
        const { installCursor } = await import("../../editors/install/cursor.ts");
        return installationOutcome(await installCursor(dir, dryRun));
      }),
    );
}
