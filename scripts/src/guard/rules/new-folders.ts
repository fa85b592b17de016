import { existsSync } from "node:fs";
import { dirname } from "node:path";
import { isUnresolved } from "../marks.ts";
import { isWithin } from "../paths.ts";

/**
 * The folders that the command itself creates. Deleting one loses nothing, unless the command has
 * also moved files, which may have put older ones inside.
 */
export class NewFolders {
  /** Every folder that the command asks to create, even if `mkdir -p` finds that it exists. */
  readonly named = new Set<string>();
  readonly #fresh = new Set<string>();
  readonly #root: string;
  #moved = false;

  constructor(root: string) {
    this.#root = root;
  }

  add(path: string): void {
    this.named.add(path);
    if (isUnresolved(path)) return;

    for (
      let folder = path;
      !existsSync(folder) && dirname(folder) !== folder;
      folder = dirname(folder)
    ) {
      if (isWithin(folder, this.#root)) break;
      this.#fresh.add(folder);
    }
  }

  noteMove(): void {
    this.#moved = true;
  }

  /** Whether the path is one of the new folders or is inside one. */
  holds(path: string): boolean {
    if (this.#moved) return false;

    for (
      let folder = path;
      this.#fresh.size > 0 && dirname(folder) !== folder;
      folder = dirname(folder)
    ) {
      if (this.#fresh.has(folder)) return true;
    }
    return false;
  }
}
