import { mkdirSync, mkdtempSync, rmdirSync } from "node:fs";
import { join } from "node:path";
import type { SessionConfig } from "../../config/session-config.ts";
import { relativeInside } from "../../scope/resolve-target.ts";
import { count } from "../../text/phrases.ts";
import { type CloseCheck, closeCheck } from "../../vault/close-check.ts";
import { configuredVault, requireVault } from "../../vault/locate-vault.ts";
import { mirror, mirrorToVault } from "../../vault/mirror.ts";
import { NOTE_FOLDERS } from "../../vault/write-note.ts";

/**
 * A dry run of the mirror before the commit, while strict mode can still refuse the close. It
 * writes no note, because the close may yet fail.
 */
export function tryMirror(root: string, config: SessionConfig): Promise<CloseCheck> {
  const settings = config["vault-integration"];
  return closeCheck({ ...settings, enabled: settings.mode === "strict" }, async () => {
    const vault = requireVault(configuredVault(root, config, "write"));
    // Making and removing a folder shows that the notes can be written.
    for (const folder of Object.values(NOTE_FOLDERS)) {
      mkdirSync(join(vault, folder), { recursive: true });
      rmdirSync(mkdtempSync(join(vault, folder, ".trial-")));
    }
    await mirror(root, vault, { dryRun: true });
    return {};
  });
}

/**
 * Mirrors to the vault after the commit, when the session's record is final. Returns notes for the
 * summary.
 */
export async function mirrorSession(root: string, config: SessionConfig): Promise<string[]> {
  const { problems, written } = await mirrorToVault(root, config);
  const inProject = written.filter((file) => relativeInside(root, file) !== undefined);

  const notes = problems.map(
    ({ message }) => `${message} Once that is fixed, run: wavegate vault mirror`,
  );
  if (inProject.length > 0) {
    notes.push(`It wrote ${count(inProject.length, "note")} in this repository, after the commit.`);
  }

  return notes.map((note) => `vault-integration: ${note}`);
}
