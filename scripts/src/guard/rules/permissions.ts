import { dirname } from "node:path";
import { GLOB_ANY_DEPTH, withoutGlobMarks } from "../marks.ts";
import { isWithin } from "../paths.ts";
import { readOptions } from "../shell/options.ts";
import type { ProgramCall } from "../shell/state.ts";
import { isScratchPath } from "../temp-paths.ts";
import type { FileChange } from "../writes/change.ts";

function letsAnyoneWrite(mode: string): boolean {
  if (/^[0-7]{3,5}$/.test(mode)) return /[2367]$/.test(mode);
  return mode
    .split(",")
    .some((clause) => /^[ugoa]{0,4}[oa][ugoa]{0,4}[+=][rxXst]{0,5}w/.test(clause));
}

/**
 * Whether a recursive chmod makes files world-writable, or a recursive chmod, chown or chgrp
 * targets a system folder or the whole home folder.
 */
export function loosensPermissions(
  { name, args, shell }: ProgramCall,
  change: FileChange,
): boolean {
  const { root, home } = shell.analysis;
  const path = withoutGlobMarks(change.path);
  const isTree = change.recursive || change.path.includes(GLOB_ANY_DEPTH);
  if (change.kind !== "mode" || !isTree || isScratchPath(path, root, home)) return false;
  if (name === "chmod" && letsAnyoneWrite(readOptions(args).operands[0] ?? "")) return true;

  return (
    !isWithin(root, path) &&
    (isWithin(path, home) || /^\/(etc|usr|var|bin|lib|\*)$/.test(path) || dirname(path) === path)
  );
}
