import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { StringDecoder } from "node:string_decoder";
import { stripVTControlCharacters } from "node:util";

const CHUNK_BYTES = 64 * 1024;
const LONGEST_LINE = 1024 * 1024;
const TAIL_BYTES = 16 * 1024;

export interface LogReader {
  size(): number;
  /** Reads on to a position, by default the file's present end. */
  read(until?: number): void;
  /** Goes on from a later position, dropping the unfinished line. */
  skipTo(position: number): void;
  /** Hands over a last line that has no line end. */
  close(): void;
}

/** Reads a growing file line by line in constant memory. Of an overlong line only the start is kept. */
export function openLogReader(file: string, onLine: (line: string) => void): LogReader {
  const descriptor = openSync(file, "r");
  const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
  const decoder = new StringDecoder("utf8");
  let position = 0;
  let unfinished = "";
  const size = (): number => fstatSync(descriptor).size;

  const take = (bytes: Buffer): void => {
    if (unfinished.length >= LONGEST_LINE && !bytes.includes("\n")) return;
    const lines = decoder.write(bytes).split("\n");
    lines[0] = unfinished.length >= LONGEST_LINE ? unfinished : unfinished + lines[0];
    unfinished = lines.pop() ?? "";
    for (const line of lines) onLine(line.endsWith("\r") ? line.slice(0, -1) : line);
  };

  return {
    size,
    read(until = size()) {
      while (position < until) {
        const length = readSync(
          descriptor,
          buffer,
          0,
          Math.min(CHUNK_BYTES, until - position),
          position,
        );
        if (length === 0) return;

        position += length;
        take(buffer.subarray(0, length));
      }
    },
    skipTo(later) {
      position = later;
      unfinished = "";
    },
    close() {
      closeSync(descriptor);
      if (unfinished) onLine(unfinished);
    },
  };
}

/** The end of a log as plain text, from the start of a line where it holds one. */
export function tailOf(descriptor: number): string {
  const start = Math.max(0, fstatSync(descriptor).size - TAIL_BYTES);
  const buffer = Buffer.allocUnsafe(TAIL_BYTES);
  const bytes = buffer.subarray(0, readSync(descriptor, buffer, 0, TAIL_BYTES, start));
  const text = stripVTControlCharacters(bytes.toString())
    .replace(/\r+\n?/g, "\n")
    .trimEnd();
  return start > 0 ? text.slice(text.indexOf("\n") + 1) : text;
}
