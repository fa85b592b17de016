import { closeSync, openSync, readSync, realpathSync, statSync } from "node:fs";
import { resolve, sep } from "node:path";
import { statePath } from "../../store/layout.ts";
import { ANSI_ESCAPE } from "../../text/ansi.ts";
import type { FileExcerpt } from "../views.ts";

const BYTES_SHOWN = 128 * 1024;

function readEnd(file: string, size: number): string {
  const buffer = Buffer.alloc(Math.min(size, BYTES_SHOWN));
  const descriptor = openSync(file, "r");
  try {
    return buffer.toString(
      "utf8",
      0,
      readSync(descriptor, buffer, 0, buffer.length, size - buffer.length),
    );
  } finally {
    closeSync(descriptor);
  }
}

/**
 * Whether a path lies in the state folder once symlinks are resolved. A journal names the files to
 * read, and a cloned repository may bring a journal that names any file.
 */
export function isStateFile(root: string, file: string): boolean {
  try {
    return (
      realpathSync.native(file).startsWith(`${statePath(root)}${sep}`) && statSync(file).isFile()
    );
  } catch {
    return false;
  }
}

/** The end of a log, brief or report; null where it is gone or is not Wavegate's. */
export function readExcerpt(root: string, path: string | null): FileExcerpt | null {
  const file = resolve(root, path ?? "");
  if (!isStateFile(root, file)) return null;

  const { size } = statSync(file);
  const clipped = size > BYTES_SHOWN;
  const end = readEnd(file, size);

  // Drop the first, partial line: the cut may fall inside a secret, whose rest could not be
  // recognised and masked.
  const text = clipped ? end.replace(/^(?:.*\n|\S*)/, "") : end;
  return { text: text.replace(ANSI_ESCAPE, "").replaceAll(`${root}${sep}`, ""), clipped };
}
