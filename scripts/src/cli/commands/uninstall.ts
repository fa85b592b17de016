import type { Command } from "commander";
import { installationOutcome } from "../installation-outcome.ts";
import { respond } from "../output.ts";

interface Flags {
  dryRun?: boolean;
}

export function register(program: Command): void {
  const uninstall = program
    .command("uninstall")
    .description("take Wavegate out of Codex or Cursor, keeping files that you edited");
  uninstall
    .command("codex")
    .description("remove Wavegate's skills, hooks and sandbox rule from Codex")
    .option("--dry-run", "show what would change")
    .action(
      respond(async ({ dryRun = false }: Flags) => {
        const { uninstallCodex } = await import("../../editors/install/codex.ts");
        return installationOutcome(await uninstallCodex(dryRun));
      }),
    );

  uninstall
    .command("cursor")
    .description("remove Wavegate's commands, rules and hooks from a project")
    .argument("[dir]", "the project; else the one around the current folder")
    .option("--dry-run", "show what would change")
    .action(
      respond(async (dir: string | undefined, { dryRun = false }: Flags) => {
        const { uninstallCursor } = await import("../../editors/install/cursor.ts");
        return installationOutcome(await uninstallCursor(dir, dryRun));
      }),
    );
}
