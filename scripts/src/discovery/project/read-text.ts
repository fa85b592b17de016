import { isAscii } from "node:buffer";
import { closeSync, constants, openSync, readSync } from "node:fs";
import { codeOf, messageOf } from "../../errors/causes.ts";
import { USER_FILE_LIMIT } from "../../store/files.ts";
import { decodeText } from "../../text/decode.ts";

export interface FileText {
  /** With LF line ends. Empty for a binary file, a symbolic link, and a file that is `unread`. */
  text: string;
  /** Why a file that should have text could not be read. */
  unread?: string;
}

export const NO_TEXT: FileText = { text: "" };

// A symbolic link may lead out of the project, and opening a named pipe would block.
const OPEN_FLAGS = constants.O_RDONLY | (constants.O_NOFOLLOW ?? 0) | (constants.O_NONBLOCK ?? 0);
const NOT_A_FILE = ["ENOENT", "ELOOP", "EMLINK", "EISDIR"];
const CARRIAGE_RETURN = 13;

/** Reused for every file. The extra byte shows that a file is over the limit, without a `stat`. */
const buffer = Buffer.allocUnsafeSlow(USER_FILE_LIMIT + 1);

function decode(bytes: Buffer): FileText {
  const hasNul = bytes.includes(0);
  if (bytes.length > USER_FILE_LIMIT) return hasNul ? NO_TEXT : { text: "", unread: "over 2 MB" };

  const needsNoDecoding = !hasNul && !bytes.includes(CARRIAGE_RETURN) && isAscii(bytes);
  if (needsNoDecoding) return { text: bytes.toString("latin1") };

  // UTF-16 has NUL bytes too, so only a NUL that survives decoding marks a binary file.
  const { text } = decodeText(bytes);
  return hasNul && text.includes("\0") ? NO_TEXT : { text };
}

/** Reads one of the project's files. It never throws. */
export function readProjectText(file: string): FileText {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(file, OPEN_FLAGS);
    const length = readSync(descriptor, buffer, 0, buffer.length, 0);
    return decode(buffer.subarray(0, length));
  } catch (cause) {
    const code = codeOf(cause) ?? messageOf(cause);
    return NOT_A_FILE.includes(code) ? NO_TEXT : { text: "", unread: code };
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
