import type { Command } from "commander";
import { collectGarbage } from "../../session/isolation/collect-garbage.ts";
import { projectOf } from "../../session/worktree-files.ts";
import { findProjectRoot } from "../../store/layout.ts";
import { type Outcome, respond } from "../output.ts";

async function gcCommand({ dryRun = false }: { dryRun?: boolean }): Promise<Outcome> {
  const { removed, kept } = await collectGarbage(projectOf(findProjectRoot(process.cwd())), {
    dryRun,
  });
  const lines = [
    ...removed.map((path) => `${dryRun ? "Would remove" : "Removed"} ${path}`),
    ...kept.map(({ path, reason }) => `Kept ${path}. ${reason}`),
  ];

  return {
    data: { dry_run: dryRun, removed, kept },
    text: () => lines.join("\n") || "Nothing to clear.",
  };
}

export function register(program: Command): void {
  program
    .command("gc")
    .description("remove task worktrees that hold no unmerged work")
    .option("--dry-run", "only say what would go")
    .action(respond(gcCommand));
}
