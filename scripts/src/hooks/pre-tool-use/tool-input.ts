import { isAbsolute, sep } from "node:path";
import { type Payload, textOf } from "../payload.ts";

const SHELL_TOOLS = ["Bash", "PowerShell", "Monitor"];
const FILE_TOOLS = ["Edit", "Write", "MultiEdit", "NotebookEdit"];

export const homeFolder = (): string => process.env.HOME || process.env.USERPROFILE || "";

/** Leaves `..` in place, since what it means depends on the symlinks before it. */
export function absolutePath(path: string, cwd: string): string {
  if (/^~([/\\]|$)/.test(path)) return homeFolder() + path.slice(1);
  return isAbsolute(path) ? path : `${cwd}${sep}${path}`;
}

/** The patch in a call of Codex's `apply_patch`, whichever field of the input holds it. */
export const patchText = (input: Payload["input"]): string =>
  Object.values(input).flat().map(textOf).join("\n");

/** The files that Codex's patch format adds, changes, moves or deletes. */
function patchedFiles(patch: string): string[] {
  return [...patch.matchAll(/^[ \t]*\*\*\* (?:(?:Add|Update|Delete) File|Move to): (.+)$/gm)].map(
    ([, path = ""]) => path.trim(),
  );
}

/** The files that a call writes directly, as absolute paths. */
export function writtenFiles({ tool, input, cwd }: Payload): string[] {
  let paths: string[] = [];
  if (tool === "apply_patch") {
    paths = patchedFiles(patchText(input));
  } else if (FILE_TOOLS.includes(tool)) {
    paths = [textOf(input.file_path), textOf(input.notebook_path)];
  } else if (tool === "Artifact" && textOf(input.out_dir)) {
    // It saves a download into that folder, under a name that the host chooses.
    paths = [`${textOf(input.out_dir)}/${textOf(input.asset_id) || "artifact"}`];
  }

  return paths.filter(Boolean).map((path) => absolutePath(path, cwd));
}

export function shellCommand({ tool, input }: Payload): string | undefined {
  return SHELL_TOOLS.includes(tool) ? textOf(input.command) : undefined;
}
