import { isAscii } from "node:buffer";
import { closeSync, constants, openSync, readSync } from "node:fs";
import { codeOf, messageOf } from "../../errors/causes.ts";
import { USER_FILE_LIMIT } from "../../store/files.ts";
import { decodeText } from "../../text/decode.ts";
import { SIFT_MARGIN, type Sifting, sift } from "./sieve.ts";

export interface FileText {
  /** With LF line ends. Empty for a binary file, a link, and one that is `unread`. */
  text: string;
  /** Why there is no text where there should be. */
  unread?: string;
  sifting: Sifting;
}

export const NO_TEXT: FileText = {
  text: "",
  sifting: { lineEnds: 0, found: [], sought: Number.POSITIVE_INFINITY },
};

// A link may lead out of the project, and a pipe would block.
const OPEN_FLAGS = constants.O_RDONLY | (constants.O_NOFOLLOW ?? 0) | (constants.O_NONBLOCK ?? 0);
const NOT_A_FILE = ["ENOENT", "ELOOP", "EMLINK", "EISDIR"];
const BATCH_BYTES = 512 * 1024;
/** UTF-16 may grow by half as UTF-8, and Windows-1252 to three times. */
const scratch = Buffer.allocUnsafeSlow(BATCH_BYTES + USER_FILE_LIMIT * 3 + SIFT_MARGIN);
const view = new DataView(scratch.buffer);

/** Reads a file into the scratch buffer. Plain ASCII is left there, and the answer is then its length. */
function readInto(offset: number, file: string): number | FileText {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(file, OPEN_FLAGS);
    const length = readSync(descriptor, scratch, offset, USER_FILE_LIMIT + 1, 0);
    const bytes = scratch.subarray(offset, offset + length);
    const hasNul = bytes.includes(0);
    if (length > USER_FILE_LIMIT) return hasNul ? NO_TEXT : { ...NO_TEXT, unread: "over 2 MB" };

    const isPlain = !hasNul && !bytes.includes(13);
    if (isPlain && isAscii(bytes)) return length;

    const { text } = decodeText(bytes);
    if (hasNul && text.includes("\0")) return NO_TEXT;

    return {
      text,
      sifting: sift(view, offset, offset + (isPlain ? length : scratch.write(text, offset))),
    };
  } catch (cause) {
    const code = codeOf(cause) ?? messageOf(cause);
    return NOT_A_FILE.includes(code) ? NO_TEXT : { ...NO_TEXT, unread: code };
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** Most texts are slices of a few large strings, which spares the garbage collector moving thousands of small ones. */
export function readTexts(files: readonly string[]): FileText[] {
  let batch: { content: FileText; start: number; end: number }[] = [];
  let used = 0;

  const cutBatch = (): void => {
    const all = scratch.toString("latin1", 0, used);
    for (const { content, start, end } of batch) content.text = all.slice(start, end);
    batch = [];
    used = 0;
  };

  const texts = files.map((file): FileText => {
    if (used >= BATCH_BYTES) cutBatch();
    const read = readInto(used, file);
    if (typeof read !== "number") return read;
    const content = { text: "", sifting: sift(view, used, used + read) };
    batch.push({ content, start: used, end: used + read });
    used += read;
    return content;
  });
  cutBatch();

  return texts;
}
