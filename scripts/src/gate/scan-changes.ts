import { realpathSync } from "node:fs";
import { posix, relative } from "node:path";
import type { GateRun, LineFinding } from "./types.ts";
import { inProject, scanBase, slashed, type WorkingTree } from "./working-tree.ts";

export type Findings = Pick<GateRun, "debugArtifacts" | "secrets">;

/** Debug artifacts and secrets in the lines that were added to the project, or to `files` alone. */
export async function scanChanges(
  root: string,
  working: WorkingTree,
  exclude: readonly string[],
  files: readonly string[] | undefined,
): Promise<Findings> {
  const { scanAddedLines } = await import("./scan/scan-added-lines.ts");
  const prefix = slashed(relative(working.repo, realpathSync.native(root)));
  const inRepo = (path: string): string => (prefix ? posix.join(prefix, path) : path);
  const found = await scanAddedLines({
    root: working.repo,
    from: await scanBase(working),
    to: working.tree,
    files: files?.map(inRepo),
    exclude: exclude.map(inRepo),
  });
  const local = inProject(root, working);
  const ours = (findings: LineFinding[]): LineFinding[] =>
    findings
      .map((finding) => ({ ...finding, file: local(finding.file) }))
      .filter(({ file }) => !file.startsWith("../"));
  return { debugArtifacts: ours(found.debugArtifacts), secrets: ours(found.secrets) };
}
