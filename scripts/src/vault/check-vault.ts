import type { SessionConfig } from "../config/session-config.ts";
import type { Problem } from "../errors/wavegate-error.ts";
import { checkNotes } from "./check-notes.ts";
import { type CloseCheck, closeCheck } from "./close-check.ts";
import { configuredVault, projectPath, requireVault } from "./locate-vault.ts";
import { openVault, type Vault } from "./open-vault.ts";
import { staleNotes } from "./stale-notes.ts";

function combinedStatus(checks: CloseCheck[]): CloseCheck["status"] {
  if (checks.some(({ status }) => status === "failed")) return "failed";
  return checks.some(({ status }) => status === "passed") ? "passed" : "off";
}

/**
 * For `close`: runs `vault-sync` and `vault-staleness`, each under its own mode. Paths are relative
 * to the project's root.
 */
export async function checkVault(root: string, config: SessionConfig): Promise<CloseCheck> {
  let opened: Vault | undefined;

  const vault = (): Vault => {
    opened ??= openVault(requireVault(configuredVault(root, config)), config["vault-sync"].exclude);
    return opened;
  };

  const fromProjectRoot = ({ file, line, path, message }: Problem & { file: string }): Problem => ({
    file: projectPath(root, vault().folder, file),
    line,
    path,
    message,
  });

  const checks = [
    await closeCheck(config["vault-sync"], async () => {
      const { errors, warnings } = await checkNotes(vault());
      return { problems: errors.map(fromProjectRoot), warnings: warnings.map(fromProjectRoot) };
    }),
    await closeCheck(config["vault-staleness"], () => ({
      problems: staleNotes(vault(), config["vault-staleness"].thresholds).map(fromProjectRoot),
    })),
  ];

  return {
    status: combinedStatus(checks),
    blocking: checks.some(({ blocking }) => blocking),
    problems: checks.flatMap(({ problems }) => problems),
    warnings: checks.flatMap(({ warnings }) => warnings),
  };
}
