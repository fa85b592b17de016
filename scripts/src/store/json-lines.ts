import { appendFileSync, closeSync, fstatSync, mkdirSync, openSync, readSync } from "node:fs";
import { dirname } from "node:path";
import { WavegateError } from "../errors/wavegate-error.ts";
import { readIfPresent, writeAtomic } from "./files.ts";
import { type JsonObject, parseObject } from "./json-values.ts";

/**
 * Reads one JSON object per line. Lines left broken by a crash or a merge are skipped and counted.
 */
export function readJsonLines(file: string): { records: JsonObject[]; skipped: number } {
  const lines = (readIfPresent(file) ?? "").split("\n").map((line) => line.trim());
  const parsed = lines.filter(Boolean).map(parseObject);
  const records = parsed.filter((record) => record !== undefined);
  return { records, skipped: parsed.length - records.length };
}

function endsMidLine(descriptor: number): boolean {
  const { size } = fstatSync(descriptor);
  const last = Buffer.alloc(1);
  return size > 0 && readSync(descriptor, last, 0, 1, size - 1) === 1 && last.toString() !== "\n";
}

/** Appends in one write, and starts a new line if the file ends in a partly written one. */
export function appendJsonLines(file: string, records: readonly object[]): void {
  mkdirSync(dirname(file), { recursive: true });
  const descriptor = openSync(file, "a+");
  try {
    const lines = records.map((record) => `${JSON.stringify(record)}\n`).join("");
    appendFileSync(descriptor, endsMidLine(descriptor) ? `\n${lines}` : lines);
  } finally {
    closeSync(descriptor);
  }
}

/** Throws for a record that a newer Wavegate wrote, so that it is never misread or rewritten. */
export function refuseNewer(file: string, version: unknown, newestKnown: number): void {
  if (typeof version !== "number" || version <= newestKnown) return;
  throw new WavegateError(
    "newer-format",
    `${file} has format version ${version}; this Wavegate reads up to ${newestKnown}.`,
    { hint: "Update Wavegate. The file was left as it is." },
  );
}

/** Stores one record as a whole file, with its format version in `v`. */
export function writeRecord(file: string, version: number, record: object): void {
  writeAtomic(file, `${JSON.stringify({ v: version, ...record })}\n`);
}

/** Reads what `writeRecord` stored; undefined where it is absent or broken. */
export function readRecord<T>(file: string, version: number): T | undefined {
  const record = parseObject(readIfPresent(file) ?? "");
  refuseNewer(file, record?.v, version);
  return record as T | undefined;
}
