import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { StringDecoder } from "node:string_decoder";
import { stripVTControlCharacters } from "node:util";

const CHUNK_BYTES = 64 * 1024;
const LONGEST_LINE = 1024 * 1024;
const TAIL_BYTES = 16 * 1024;

export interface LogReader {
  size(): number;
  /** Reads up to a byte position, by default the file's current end. */
  read(until?: number): void;
  /** Jumps ahead to a byte position, dropping the unfinished line. */
  skipTo(position: number): void;
  /** Closes the file, and emits the last line if it has no line end. */
  close(): void;
}

/**
 * Reads a growing file line by line in constant memory. Only the start of an overlong line is kept.
 */
export function openLogReader(file: string, onLine: (line: string) => void): LogReader {
  const descriptor = openSync(file, "r");
  const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
  const decoder = new StringDecoder("utf8");
  let position = 0;
  let unfinished = "";
  const size = (): number => fstatSync(descriptor).size;

  const emitLines = (bytes: Buffer): void => {
    const isOverlong = unfinished.length >= LONGEST_LINE;
    if (isOverlong && !bytes.includes("\n")) return;

    const lines = decoder.write(bytes).split("\n");
    lines[0] = isOverlong ? unfinished : unfinished + lines[0];
    unfinished = lines.pop() ?? "";
    for (const line of lines) onLine(line.endsWith("\r") ? line.slice(0, -1) : line);
  };

  return {
    size,
    read(until = size()) {
      while (position < until) {
        const wanted = Math.min(CHUNK_BYTES, until - position);
        const length = readSync(descriptor, buffer, 0, wanted, position);
        if (length === 0) return;

        position += length;
        emitLines(buffer.subarray(0, length));
      }
    },
    skipTo(target) {
      position = target;
      unfinished = "";
    },
    close() {
      closeSync(descriptor);
      if (unfinished) onLine(unfinished);
    },
  };
}

/**
 * The end of a log as plain text. A first line that was cut in the middle is dropped, unless it is
 * the only one.
 */
export function tailOf(descriptor: number): string {
  const start = Math.max(0, fstatSync(descriptor).size - TAIL_BYTES);
  const buffer = Buffer.allocUnsafe(TAIL_BYTES);
  const bytes = buffer.subarray(0, readSync(descriptor, buffer, 0, TAIL_BYTES, start));

  const text = stripVTControlCharacters(bytes.toString())
    .replace(/\r+\n?/g, "\n")
    .trimEnd();
  return start > 0 ? text.slice(text.indexOf("\n") + 1) : text;
}
