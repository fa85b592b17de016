import { statSync } from "node:fs";
import { join, resolve } from "node:path";
import { openLogReader } from "../process/log-reader.ts";
import { listIfPresent } from "../store/files.ts";
import type { CheckJob } from "./check-job.ts";
import { EMPTY_OUTPUT, sumOf } from "./check-result.ts";
import type { ParsedOutput } from "./types.ts";

/**
 * A longer log is read only at its start and its end, half of this at each: tools print their
 * failures first and their counts last.
 */
const MOST_BYTES_READ = 16 * 1024 * 1024;

/** The counts and failures in a job's log. */
export async function readLog(
  root: string,
  { check, cwd, reach }: CheckJob,
  log: string,
): Promise<ParsedOutput> {
  const { createOutputReader } = await import("./readers/output-reader.ts");
  const output = createOutputReader({ kind: check.kind, root, cwd, members: reach.members });
  const reader = openLogReader(log, (line) => output.line(line));
  const size = reader.size();
  const isWhole = size <= MOST_BYTES_READ;

  if (!isWhole) {
    reader.read(MOST_BYTES_READ / 2);
    reader.skipTo(size - MOST_BYTES_READ / 2);
  }

  reader.read(size);
  reader.close();
  const parsed = output.finish();
  return { ...parsed, complete: parsed.complete && isWhole };
}

/**
 * When each of a job's result files was last written. Compared before and after the run, so that a
 * file left by an earlier run is ignored.
 */
export function resultFileTimes({ check, cwd }: CheckJob): Map<string, number> {
  if (check.results === null) return new Map();

  const path = resolve(cwd, check.results);
  const inFolder = listIfPresent(path).filter((name) => /\.(xml|sarif)$/.test(name));
  const times = new Map<string, number>();
  for (const file of [path, ...inFolder.map((name) => join(path, name))]) {
    const stat = statSync(file, { throwIfNoEntry: false });
    if (stat?.isFile()) times.set(file, stat.ctimeMs);
  }

  return times;
}

/**
 * The counts and failures in the result files that a job has just written; undefined if it wrote
 * none that can be read.
 */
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

  const outputs = read.map((output) => output ?? EMPTY_OUTPUT);
  const sum = (key: Exclude<keyof ParsedOutput, "diagnostics" | "complete">): number | null =>
    sumOf(outputs.map((output) => output[key]));

  return {
    total: sum("total"),
    passed: sum("passed"),
    failed: sum("failed"),
    skipped: sum("skipped"),
    errors: sum("errors"),
    warnings: sum("warnings"),
    diagnostics: outputs.flatMap(({ diagnostics }) => diagnostics),
    complete: outputs.every(({ complete }) => complete),
  };
}
