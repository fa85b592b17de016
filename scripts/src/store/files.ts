import {
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { codeOf, messageOf } from "../errors/causes.ts";
import { WavegateError } from "../errors/wavegate-error.ts";
import { type DecodedText, decodeText } from "../text/decode.ts";

/** The documented size limit for instruction, policy and plan files. */
export const USER_FILE_LIMIT = 2 * 1024 * 1024;
const LONGEST_PAUSE_MS = 3000;

export function isMissing(cause: unknown): boolean {
  return codeOf(cause) === "ENOENT" || codeOf(cause) === "ENOTDIR";
}

export function readIfPresent(file: string): string | undefined {
  try {
    return readFileSync(file, "utf8");
  } catch (cause) {
    if (isMissing(cause)) return undefined;
    throw cause;
  }
}

export function listIfPresent(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch (cause) {
    if (isMissing(cause)) return [];
    throw cause;
  }
}

export function tooLarge(name: string): WavegateError {
  return new WavegateError("too-large", `${name} is over the limit of 2 MB.`, {
    hint: "Shorten or split it.",
  });
}

/** Reads a file that a person wrote, in whatever encoding; undefined where there is none. */
export function readUserFile(file: string): DecodedText | undefined {
  try {
    if (statSync(file).size > USER_FILE_LIMIT) throw tooLarge(file);
    return decodeText(readFileSync(file));
  } catch (cause) {
    if (isMissing(cause)) return undefined;
    if (cause instanceof WavegateError) throw cause;
    throw new WavegateError("unreadable", `Cannot read ${file}: ${messageOf(cause)}`, {
      hint: "Check that it is a file and that you may read it.",
    });
  }
}

/** Windows refuses to replace a file while a reader or a virus scanner has it open. */
function renameOver(from: string, to: string): void {
  for (let pause = 5; ; pause *= 2) {
    try {
      renameSync(from, to);
      return;
    } catch (cause) {
      const isBusy = ["EPERM", "EACCES", "EBUSY"].includes(`${codeOf(cause)}`);
      if (process.platform !== "win32" || !isBusy || pause > LONGEST_PAUSE_MS) throw cause;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
    }
  }
}

/** A concurrent reader sees the old content or the new, never a partial file. */
export function writeAtomic(file: string, content: string | Buffer): void {
  mkdirSync(dirname(file), { recursive: true });
  const temporary = `${file}.${process.pid}.tmp`;
  try {
    writeFileSync(temporary, content);
    renameOver(temporary, file);
  } catch (cause) {
    rmSync(temporary, { force: true });
    throw cause;
  }
}

/** Every file under a folder, with forward slashes. Links to folders are not followed. */
export function listFilesUnder(
  root: string,
  shouldEnter: (name: string) => boolean,
  prefix = "",
): string[] {
  return readdirSync(join(root, prefix), { withFileTypes: true }).flatMap((entry) => {
    if (!entry.isDirectory()) return [prefix + entry.name];
    return shouldEnter(entry.name)
      ? listFilesUnder(root, shouldEnter, `${prefix}${entry.name}/`)
      : [];
  });
}
