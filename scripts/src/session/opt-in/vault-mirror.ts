import { mkdirSync, mkdtempSync, rmdirSync } from "node:fs";
import { join } from "node:path";
import type { SessionConfig } from "../../config/session-config.ts";
import { relativeInside } from "../../scope/resolve-target.ts";
import { count } from "../../text/phrases.ts";
import { type CloseCheck, closeCheck } from "../../vault/close-check.ts";
import { configuredVault, requireVault } from "../../vault/locate-vault.ts";
import { mirror, mirrorToVault } from "../../vault/mirror.ts";
import { NOTE_FOLDERS } from "../../vault/write-note.ts";

/** Before the commit, while a strict mirror can still refuse the close. It writes no note: the session may yet not close. */
export function tryMirror(root: string, config: SessionConfig): Promise<CloseCheck> {
  const settings = config["vault-integration"];
  return closeCheck({ ...settings, enabled: settings.mode === "strict" }, async () => {
    const vault = requireVault(configuredVault(root, config, "write"));
    for (const folder of Object.values(NOTE_FOLDERS)) {
      mkdirSync(join(vault, folder), { recursive: true });
      rmdirSync(mkdtempSync(join(vault, folder, ".trial-")));
    }
    await mirror(root, vault, { dryRun: true });
    return {};
  });
}

/** After the commit, when the session's record is final. Returns notes for the summary. */
export async function mirrorSession(root: string, config: SessionConfig): Promise<string[]> {
  const { problems, written } = await mirrorToVault(root, config);
  const inProject = written.filter((file) => relativeInside(root, file) !== undefined);
  return [
    ...problems.map(({ message }) => `${message} Once that is fixed, run: wavegate vault mirror`),
    ...(inProject.length > 0
      ? [`It wrote ${count(inProject.length, "note")} in this repository, after the commit.`]
      : []),
  ].map((note) => `vault-integration: ${note}`);
}
