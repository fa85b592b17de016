import { statSync } from "node:fs";
import { join, resolve } from "node:path";
import { openLogReader } from "../process/log-reader.ts";
import { listIfPresent } from "../store/files.ts";
import { NOTHING_READ, sumOf } from "./check-result.ts";
import type { CheckJob } from "./prepare-jobs.ts";
import type { ParsedOutput } from "./types.ts";

/** Of a longer log, half of this is read at each end: tools print their failures first and their counts last. */
const MOST_BYTES_READ = 16 * 1024 * 1024;

export async function readLog(
  root: string,
  { check, cwd }: CheckJob,
  log: string,
): Promise<ParsedOutput> {
  const { createOutputReader } = await import("./readers/output-reader.ts");
  const output = createOutputReader({ kind: check.kind, root, cwd });
  const reader = openLogReader(log, (line) => output.line(line));
  const size = reader.size();
  const isWhole = size <= MOST_BYTES_READ;

  if (!isWhole) {
    reader.read(MOST_BYTES_READ / 2);
    reader.skipTo(size - MOST_BYTES_READ / 2);
  }

  reader.read(size);
  reader.close();
  const reading = output.finish();
  return { ...reading, complete: reading.complete && isWhole };
}

/** When each of a job's result files was last written, so that one left by an earlier run is never believed. */
export function resultFileTimes({ check, cwd }: CheckJob): Map<string, number> {
  if (check.results === null) return new Map();

  const path = resolve(cwd, check.results);
  const inFolder = listIfPresent(path).filter((name) => /\.(xml|sarif)$/.test(name));
  const stats = [path, ...inFolder.map((name) => join(path, name))].map((file) => ({
    file,
    stat: statSync(file, { throwIfNoEntry: false }),
  }));

  return new Map(stats.flatMap(({ file, stat }) => (stat?.isFile() ? [[file, stat.ctimeMs]] : [])));
}

/** What the result files that a job has just written say; undefined where it wrote none that can be read. */
export async function readResults(
  root: string,
  job: CheckJob,
  before: Map<string, number>,
): Promise<ParsedOutput | undefined> {
  const fresh = [...resultFileTimes(job)].filter(([file, time]) => before.get(file) !== time);
  if (fresh.length === 0) return undefined;

  const { readResultFile } = await import("./readers/result-file.ts");
  const read: (ParsedOutput | undefined)[] = [];
  for (const [file] of fresh) read.push(await readResultFile(file, { root, cwd: job.cwd }));
  if (!read.some(Boolean)) return undefined;

  const parts = read.map((part) => part ?? NOTHING_READ);
  const sum = (key: Exclude<keyof ParsedOutput, "diagnostics" | "complete">): number | null =>
    sumOf(parts.map((part) => part[key]));

  return {
    total: sum("total"),
    passed: sum("passed"),
    failed: sum("failed"),
    skipped: sum("skipped"),
    errors: sum("errors"),
    warnings: sum("warnings"),
    diagnostics: parts.flatMap(({ diagnostics }) => diagnostics),
    complete: parts.every(({ complete }) => complete),
  };
}
