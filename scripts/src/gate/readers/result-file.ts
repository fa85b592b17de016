import { readFile, stat } from "node:fs/promises";
import { resolve } from "node:path";
import { decodeText } from "../../text/decode.ts";
import type { ParsedOutput } from "../types.ts";
import { FailureCollector } from "./failure-collector.ts";
import { mergeToolFindings, type RunFolders } from "./merge-findings.ts";
import { readSarif } from "./sarif-file.ts";

const LARGEST_FILE = 64 * 1024 * 1024;

/**
 * Reads JUnit XML or SARIF, told apart by content. Undefined if the file is absent, malformed, too
 * large or in neither format.
 */
export async function readResultFile(
  file: string,
  folders: RunFolders,
): Promise<ParsedOutput | undefined> {
  const path = resolve(folders.root, folders.cwd, file);
  const failures = new FailureCollector();
  try {
    if ((await stat(path)).size > LARGEST_FILE) return undefined;

    const text = decodeText(await readFile(path)).text.trimStart();
    const read = text.startsWith("<") ? (await import("./junit-file.ts")).readJunit : readSarif;
    const summary = read(text, failures);
    return summary && mergeToolFindings([{ summary, failures }], folders);
  } catch {
    // The exit code decides the check, and its output can still be read.
    return undefined;
  }
}
