import type { Command } from "commander";
import { loadConfig } from "../../config/load-config.ts";
import { auditRepo } from "../../repo-audit/audit-repo.ts";
import { renderAudit } from "../../repo-audit/render-audit.ts";
import { findProjectRoot } from "../../store/layout.ts";
import { print } from "../output.ts";

export function register(program: Command): void {
  program
    .command("repo-audit")
    .description(
      "score the repository's configuration, code, git, CI, tests, security, docs and MCP set-up",
    )
    .option("--markdown", "print markdown, also when the output is not a terminal")
    .option("--offline", "leave out the package manager's audit")
    .action(async ({ markdown, offline }: { markdown?: boolean; offline?: boolean }) => {
      const root = findProjectRoot(process.cwd());
      const data = await auditRepo(root, loadConfig(root), offline);
      if (markdown) process.stdout.write(`${renderAudit(data)}\n`);
      else print({ data, text: () => renderAudit(data) }, Boolean(program.opts().json));
    });
}
