import { existsSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import type { SessionConfig } from "../config/session-config.ts";
import { WavegateError } from "../errors/wavegate-error.ts";
import { forwardSlashes, relativePosix } from "../text/slashes.ts";

/** `check` prefers the folder of `vault-sync`, `write` that of `vault-integration`. */
type Use = "check" | "write";

/** Resolves a path from a config file, which may start with `~` or `$HOME`, or have backslashes. */
export function userPath(from: string, path: string): string {
  const expanded = path.replace(/^(?:~|\$HOME|\$\{HOME\})(?=$|[\\/])/, () => homedir());
  return resolve(from, forwardSlashes(expanded));
}

/** The vault that the config names, or the project itself where that is one. */
export function configuredVault(
  root: string,
  config: SessionConfig,
  use: Use = "check",
): string | undefined {
  const sync = config["vault-sync"]["vault-dir"];
  const integration = config["vault-integration"]["vault-dir"];
  const named = use === "check" ? (sync ?? integration) : (integration ?? sync);
  if (named) return userPath(root, named);
  return config["vault-sync"].enabled || existsSync(join(root, ".obsidian")) ? root : undefined;
}

/**
 * Throws unless the folder exists. It is never created, or a typo would send notes to a folder that
 * nobody reads.
 */
export function requireVault(folder: string | undefined): string {
  const hint = "Pass --vault-dir, or set vault-dir under vault-integration in Session Config.";
  if (folder === undefined) {
    throw new WavegateError("no-vault", "No vault is configured.", { hint });
  }
  if (statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return folder;
  throw new WavegateError("no-vault", `The vault ${folder} is not a folder.`, { hint });
}

/** A path in the vault, as seen from the project's root. */
export function projectPath(root: string, vault: string, path: string): string {
  return relativePosix(root, join(vault, path));
}
