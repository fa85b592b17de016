import { join } from "node:path";
import { messageOf } from "../errors/causes.ts";
import { matchPaths } from "../scope/match-paths.ts";
import { listFilesUnder, readUserFile } from "../store/files.ts";
import { type Frontmatter, parseFrontmatter } from "../store/frontmatter.ts";
import { requireVault } from "./locate-vault.ts";

/**
 * Templates hold placeholders and the archive is history. Both can be linked to, but neither is
 * checked.
 */
const NEVER_CHECKED = ["90-archive/", "_templates/", "templates/", "Templates/", "*.excalidraw.md"];

export interface Note extends Frontmatter {
  /** From the vault's root. */
  path: string;
  text: string;
  /** False for a note that is excluded from the checks. It can still be linked to. */
  checked: boolean;
}

export interface Vault {
  folder: string;
  /** Notes and attachments. */
  paths: string[];
  notes: Note[];
}

function readNote(folder: string, path: string): Omit<Note, "checked"> {
  try {
    const text = readUserFile(join(folder, path))?.text ?? "";
    return { path, text, ...parseFrontmatter(text, path) };
  } catch (cause) {
    return {
      path,
      text: "",
      ...parseFrontmatter("", path),
      present: true,
      problems: [{ message: messageOf(cause) }],
    };
  }
}

export function openVault(folder: string, exclude: readonly string[]): Vault {
  // As in Obsidian, folders that start with a dot are not part of the vault.
  const paths = listFilesUnder(
    requireVault(folder),
    (name) => !name.startsWith(".") && name !== "node_modules",
  ).sort();
  const isExcluded = matchPaths([...NEVER_CHECKED, ...exclude]);
  const notes = paths
    .filter((path) => /\.md$/i.test(path))
    .map((path) => ({ ...readNote(folder, path), checked: !isExcluded(path) }));

  return { folder, paths, notes };
}
