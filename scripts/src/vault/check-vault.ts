import type { SessionConfig } from "../config/session-config.ts";
import type { Problem } from "../errors/wavegate-error.ts";
import { checkNotes } from "./check-notes.ts";
import { type CloseCheck, closeCheck } from "./close-check.ts";
import { configuredVault, projectPath, requireVault } from "./locate-vault.ts";
import { openVault, type Vault } from "./open-vault.ts";
import { staleNotes } from "./stale-notes.ts";

/** For `close`: `vault-sync` and `vault-staleness`, each under its own mode. Paths are from the project's root. */
export async function checkVault(root: string, config: SessionConfig): Promise<CloseCheck> {
  let opened: Vault | undefined;

  const vault = (): Vault => {
    opened ??= openVault(requireVault(configuredVault(root, config)), config["vault-sync"].exclude);
    return opened;
  };

  const located = ({ file, line, path, message }: Problem & { file: string }): Problem => ({
    file: projectPath(root, vault().folder, file),
    line,
    path,
    message,
  });

  const parts = [
    await closeCheck(config["vault-sync"], async () => {
      const { errors, warnings } = await checkNotes(vault());
      return { problems: errors.map(located), warnings: warnings.map(located) };
    }),
    await closeCheck(config["vault-staleness"], () => ({
      problems: staleNotes(vault(), config["vault-staleness"].thresholds).map(located),
    })),
  ];

  return {
    status:
      (["failed", "passed"] as const).find((status) =>
        parts.some((part) => part.status === status),
      ) ?? "off",
    blocking: parts.some(({ blocking }) => blocking),
    problems: parts.flatMap(({ problems }) => problems),
    warnings: parts.flatMap(({ warnings }) => warnings),
  };
}
