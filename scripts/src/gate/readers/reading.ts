import { isAbsolute, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { toPosixPath } from "../../text/slashes.ts";
import type { Diagnostic, ParsedOutput } from "../types.ts";
import type { Failures } from "./failures.ts";
import { addCounts, type Counts, type ToolTotals } from "./tool.ts";

export interface Whereabouts {
  root: string;
  /** The folder that the tool ran in. */
  cwd: string;
}

export interface ToolReading {
  summary: ToolTotals;
  failures: Failures;
}

function pathOf(name: string): string {
  try {
    return name.startsWith("file:") ? fileURLToPath(name) : name;
  } catch {
    return name;
  }
}

function projectPath(name: string, { root, cwd }: Whereabouts): string {
  const absolute = resolve(root, cwd, pathOf(name));
  const inside = relative(root, absolute);
  return toPosixPath(inside.split(sep)[0] === ".." || isAbsolute(inside) ? absolute : inside);
}

function settle(diagnostic: Diagnostic, where: Whereabouts): Diagnostic {
  const { file, message } = diagnostic;
  return {
    ...diagnostic,
    file: file && projectPath(file, where),
    message: message || "Failed with no message.",
  };
}

const isWarning = ({ message }: Diagnostic): number => Number(message.startsWith("warning: "));

/** Joins what each tool in one output said. */
export function joinParts(parts: readonly ToolReading[], where: Whereabouts): ParsedOutput {
  const counts: Counts = {};
  for (const { summary } of parts) addCounts(counts, summary);
  const diagnostics = parts
    .flatMap(({ failures }) => failures.kept)
    .map((found) => settle(found, where));

  // Only the first few are shown, and old warnings must not hide the error that failed the check.
  diagnostics.sort((one, other) => isWarning(one) - isWarning(other));
  return {
    ...{ total: null, passed: null, failed: null, skipped: null, errors: null, warnings: null },
    ...counts,
    diagnostics,
    // With no diagnostic, a command that failed did so for a reason that was not read.
    complete:
      diagnostics.length > 0 &&
      parts.every(({ summary, failures }) => summary.complete && !failures.overflowed),
  };
}
