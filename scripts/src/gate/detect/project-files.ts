import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { listIfPresent } from "../../store/files.ts";
import { decodeText } from "../../text/decode.ts";
import type { StandardKind } from "../gate-plan.ts";

export type StackCommands = Partial<Record<StandardKind, string>>;

export interface Stack {
  /**
   * The language or build tool: node, python, cargo, go, maven, gradle, dotnet, ruby, flutter, dart,
   * cmake or make.
   */
  name: string;
  /** The file by which the stack was detected. */
  manifest: string;
  commands: StackCommands;
  /** The kinds whose command is the project's own script or target, and not the gate's choice. */
  declared?: StandardKind[];
  /** Variables that its commands need. */
  env?: Record<string, string>;
}

/** Read access to one folder, for the detectors. */
export interface ProjectFiles {
  folder: string;
  names: string[];
  /** The first of these files that the folder holds. */
  first(...names: string[]): string | undefined;
  /** The text of these files, joined. Those that cannot be read are empty. */
  text(...names: string[]): string;
  /** The names in a subfolder. One that cannot be read is empty. */
  list(subfolder: string): string[];
}

export function projectFiles(folder: string): ProjectFiles {
  const names = listIfPresent(folder);

  const read = (name: string): string => {
    try {
      return decodeText(readFileSync(join(folder, name))).text;
    } catch {
      return "";
    }
  };

  return {
    folder,
    names,
    first: (...wanted) => wanted.find((name) => names.includes(name)),
    text: (...wanted) => wanted.map(read).join("\n"),
    list(subfolder) {
      try {
        return listIfPresent(resolve(folder, subfolder));
      } catch {
        return [];
      }
    },
  };
}
