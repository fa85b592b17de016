import { isAscii } from "node:buffer";
import { closeSync, constants, openSync, readSync } from "node:fs";
import { codeOf, messageOf } from "../../../errors/causes.ts";
import { USER_FILE_LIMIT } from "../../../store/files.ts";
import { decodeText } from "../../../text/decode.ts";

export interface FileText {
  /** With LF line ends. Empty for a binary file, a link, and one that is `unread`. */
  text: string;
  /** Why there is no text where there should be. */
  unread?: string;
}

// A link may lead out of the project, and a pipe would block.
const OPEN_FLAGS = constants.O_RDONLY | (constants.O_NOFOLLOW ?? 0) | (constants.O_NONBLOCK ?? 0);
const NOT_A_FILE = ["ENOENT", "ELOOP", "EMLINK", "EISDIR"];
const BATCH_BYTES = 512 * 1024;
const scratch = Buffer.allocUnsafeSlow(BATCH_BYTES + USER_FILE_LIMIT + 1);

/** Reads a file into the scratch buffer. Plain ASCII is left there, and the answer is then its length. */
function readInto(offset: number, file: string): number | FileText {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(file, OPEN_FLAGS);
    const length = readSync(descriptor, scratch, offset, USER_FILE_LIMIT + 1, 0);
    const bytes = scratch.subarray(offset, offset + length);
    const hasNul = bytes.includes(0);
    if (length > USER_FILE_LIMIT) return hasNul ? { text: "" } : { text: "", unread: "over 2 MB" };
    if (!hasNul && isAscii(bytes) && !bytes.includes(13)) return length;
    const { text } = decodeText(bytes);
    return { text: hasNul && text.includes("\0") ? "" : text };
  } catch (cause) {
    const code = codeOf(cause) ?? messageOf(cause);
    return NOT_A_FILE.includes(code) ? { text: "" } : { text: "", unread: code };
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** Most texts are slices of a few large strings, which spares the garbage collector moving thousands of small ones. */
export function readTexts(files: readonly string[]): FileText[] {
  const texts: FileText[] = [];
  let batch: { at: number; start: number; end: number }[] = [];
  let used = 0;
  files.forEach((file, at) => {
    const read = readInto(used, file);
    texts.push(typeof read === "number" ? { text: "" } : read);
    if (typeof read === "number") {
      batch.push({ at, start: used, end: used + read });
      used += read;
    }
    if (used < BATCH_BYTES && at < files.length - 1) return;
    const all = scratch.toString("latin1", 0, used);
    for (const slice of batch) texts[slice.at] = { text: all.slice(slice.start, slice.end) };
    [batch, used] = [[], 0];
  });
  return texts;
}
