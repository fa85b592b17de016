// Looks files up in git's index without starting git, so that a write to a clean file costs no
// process. Whatever is not understood here counts as "may have changed", and git is asked.
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { findRepoRoot } from "../../store/layout.ts";
import { gitFolder } from "../git-refs.ts";
import { pathBelow } from "../paths.ts";

/** What git compares to see that a file is as the index has it. */
export interface FileStamp {
  size: number;
  mtimeMs: number;
}

/** The bytes of an entry before its path, with SHA-1 ids. */
const ENTRY_HEAD = 62;
const MTIME_AT = 8;
const SIZE_AT = 36;

function readIndex(path: string): { bytes: Buffer; name: string; writtenMs: number } | undefined {
  const root = findRepoRoot(path);
  const folder = root && gitFolder(root);
  const name = root && pathBelow(root, path);
  if (!folder || !name) return undefined;

  try {
    const file = join(folder, "index");
    return { bytes: readFileSync(file), name, writtenMs: statSync(file).mtimeMs };
  } catch {
    return undefined;
  }
}

/** Whether a file with this stamp is certainly the one in the index. */
export function matchesIndex(path: string, stamps: readonly FileStamp[]): boolean {
  const index = readIndex(path);
  if (!index) return false;

  // A path follows its length in two bytes, and ends in a NUL.
  const name = Buffer.from(`..${index.name}\0`);
  name.writeUInt16BE(name.length - 3);
  const entry = index.bytes.indexOf(name) + 2 - ENTRY_HEAD;
  if (entry < 0) return false;

  const read = (at: number): number => index.bytes.readUInt32BE(entry + at);
  const mtimeMs = read(MTIME_AT) * 1000 + read(MTIME_AT + 4) / 1e6;
  // A file as new as the index may have changed again within the clock's tick.
  return (
    mtimeMs < index.writtenMs &&
    stamps.some((stamp) => stamp.size === read(SIZE_AT) && Math.abs(stamp.mtimeMs - mtimeMs) < 0.01)
  );
}

/** Whether the index may hold the path, or a file under it. */
export function mayBeTracked(path: string): boolean {
  const index = readIndex(path);
  if (!index) return false;

  const { bytes, name } = index;
  for (let at = bytes.indexOf(name); at >= ENTRY_HEAD; at = bytes.indexOf(name, at + 1)) {
    const whole = bytes.toString("utf8", at, at + (bytes.readUInt16BE(at - 2) & 0xfff));
    if (!whole.includes("\0") && `${whole}/`.startsWith(`${name}/`)) return true;
  }
  return false;
}
