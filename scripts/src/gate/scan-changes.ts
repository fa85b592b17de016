import { realpathSync } from "node:fs";
import { posix, relative } from "node:path";
import { forwardSlashes } from "../text/slashes.ts";
import { scanReceipt } from "./receipts/receipts.ts";
import type { GateRun, LineFinding } from "./types.ts";
import { inProject, scanBase, type WorkingTree } from "./working-tree.ts";

export type Findings = Pick<GateRun, "debugArtifacts" | "secrets">;

interface ScanOptions {
  exclude: readonly string[];
  files: readonly string[] | undefined;
  usesCache: boolean;
}

/** Debug artifacts and secrets in the lines that were added to the project, or to `files` alone. */
export async function scanChanges(
  root: string,
  working: WorkingTree,
  { exclude, files, usesCache }: ScanOptions,
): Promise<Findings> {
  const prefix = forwardSlashes(relative(working.repo, realpathSync.native(root)));
  const inRepo = (path: string): string => (prefix ? posix.join(prefix, path) : path);
  const request = {
    root: working.repo,
    from: await scanBase(working),
    to: working.tree,
    files: files?.map(inRepo),
    exclude: exclude.map(inRepo),
  };

  const receipt = usesCache ? scanReceipt(root, request) : undefined;
  if (receipt?.exists) return { debugArtifacts: [], secrets: [] };

  const { scanAddedLines } = await import("./scan/scan-added-lines.ts");
  const found = await scanAddedLines(request);
  if (found.debugArtifacts.length + found.secrets.length === 0) receipt?.keep();

  const toProjectPath = inProject(root, working);

  const withinProject = (findings: LineFinding[]): LineFinding[] =>
    findings
      .map((finding) => ({ ...finding, file: toProjectPath(finding.file) }))
      .filter(({ file }) => !file.startsWith("../"));

  return {
    debugArtifacts: withinProject(found.debugArtifacts),
    secrets: withinProject(found.secrets),
  };
}
