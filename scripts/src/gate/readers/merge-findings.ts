import { existsSync } from "node:fs";
import { isAbsolute, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { toPosixPath } from "../../text/slashes.ts";
import { EMPTY_OUTPUT } from "../check-result.ts";
import type { WorkspaceMember } from "../detect/workspace.ts";
import type { Diagnostic, ParsedOutput } from "../types.ts";
import type { FailureCollector } from "./failure-collector.ts";
import { addCounts, type Counts, type ToolTotals } from "./tool.ts";

export interface RunFolders {
  root: string;
  /** The folder that the tool ran in. */
  cwd: string;
  /** The packages that a workspace tool ran it in. */
  members?: readonly WorkspaceMember[];
}

export interface ToolFindings {
  summary: ToolTotals;
  failures: FailureCollector;
  /** Where it ran, if that is known better than for the whole output. */
  cwd?: string;
}

function pathOf(name: string): string {
  try {
    return name.startsWith("file:") ? fileURLToPath(name) : name;
  } catch {
    return name;
  }
}

function projectPath(name: string, { root, cwd, members = [] }: RunFolders): string {
  const written = resolve(root, cwd, pathOf(name));
  // Where the output does not say which package printed it, the one that has the file did.
  const held = members.map(({ folder }) => resolve(folder, pathOf(name))).filter(existsSync);
  const absolute = (held.length === 1 && !existsSync(written) && held[0]) || written;
  const inside = relative(root, absolute);
  return toPosixPath(inside.split(sep)[0] === ".." || isAbsolute(inside) ? absolute : inside);
}

function finalise(diagnostic: Diagnostic, folders: RunFolders): Diagnostic {
  const { file, message } = diagnostic;
  return {
    ...diagnostic,
    file: file && projectPath(file, folders),
    message: message || "Failed with no message.",
  };
}

const isWarning = ({ message }: Diagnostic): boolean => message.startsWith("warning: ");

/** Merges the findings of all the tools that wrote to one output. */
export function mergeToolFindings(
  tools: readonly ToolFindings[],
  folders: RunFolders,
): ParsedOutput {
  const counts: Counts = {};
  for (const { summary } of tools) addCounts(counts, summary);
  const diagnostics = tools.flatMap(({ failures, cwd = folders.cwd }) =>
    failures.kept.map((found) => finalise(found, { ...folders, cwd })),
  );

  // Only the first few are shown, and old warnings must not hide the error that failed the check.
  diagnostics.sort((one, other) => Number(isWarning(one)) - Number(isWarning(other)));
  return {
    ...EMPTY_OUTPUT,
    ...counts,
    diagnostics,
    // If a command failed and there is no diagnostic, the reason was not recognised.
    complete:
      diagnostics.length > 0 &&
      tools.every(({ summary, failures }) => summary.complete && !failures.overflowed),
  };
}
