import { readFile, stat } from "node:fs/promises";
import { resolve } from "node:path";
import { decodeText } from "../../text/decode.ts";
import type { ParsedOutput } from "../types.ts";
import { Failures } from "./failures.ts";
import { joinParts, type Whereabouts } from "./reading.ts";
import { readSarif } from "./sarif-file.ts";

const LARGEST_FILE = 64 * 1024 * 1024;

/** Reads JUnit XML or SARIF, told apart by content. Undefined where the file is absent, torn, too large or neither. */
export async function readResultFile(
  file: string,
  where: Whereabouts,
): Promise<ParsedOutput | undefined> {
  const path = resolve(where.root, where.cwd, file);
  const failures = new Failures();
  try {
    if ((await stat(path)).size > LARGEST_FILE) return undefined;
    const text = decodeText(await readFile(path)).text.trimStart();
    const read = text.startsWith("<") ? (await import("./junit-file.ts")).readJunit : readSarif;
    const summary = read(text, failures);
    return summary && joinParts([{ summary, failures }], where);
  } catch {
    // The exit code decides the check, and its output can still be read.
    return undefined;
  }
}
