import { existsSync } from "node:fs";
import { dirname } from "node:path";
import { isUnresolved } from "../marks.ts";
import { isWithin } from "../paths.ts";

/** The folders that one command makes. Until something is moved, they hold nothing that is older than it. */
export class NewFolders {
  /** Also those that `mkdir -p` found in place. */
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
