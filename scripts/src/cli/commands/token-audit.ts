import type { Command } from "commander";
import { renderCosts } from "../../authoring/tokens/render.ts";
import { respond } from "../output.ts";

export function register(program: Command): void {
  program
    .command("token-audit")
    .description("estimate the tokens that instruction files, skills, commands and agents cost")
    .argument("[dir]", "the top folder of a project or a plugin", ".")
    .action(
      respond(async (dir: string) => {
        const { auditTokens } = await import("../../authoring/tokens/token-audit.ts");
        const audit = await auditTokens(dir);
        return { data: audit, text: () => renderCosts(audit.files, audit.budgets) };
      }),
    );
}
