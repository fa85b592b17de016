// What `wavegate integrity` reports: all that can be told from two trees, with nothing run.
import { WavegateError } from "../errors/wavegate-error.ts";
import { listChangedFiles } from "../gate/scan/changed-files.ts";
import { scanAddedLines } from "../gate/scan/scan-added-lines.ts";
import type { LineFinding } from "../gate/types.ts";
import { gitIfAny } from "../git/git.ts";
import { resolveRevision } from "../git/refs.ts";
import { snapshotTree } from "../git/snapshot.ts";
import { findWeakening } from "./find-weakening.ts";
import type { ReviewNote } from "./kinds.ts";
import { quoted } from "./weakening.ts";

export interface RangeFinding extends Omit<ReviewNote, "kind"> {
  kind: ReviewNote["kind"] | "debug-artifact" | "secret" | "expectation-changed";
  blocking: boolean;
}

interface Range {
  root: string;
  from: string;
  /** Undefined for the working tree. */
  to: string | undefined;
  /** Globs or folders that the scan of added lines passes over. */
  exclude: readonly string[];
}

async function requireTree(root: string, revision: string): Promise<string> {
  const id = revision && (await resolveRevision(root, revision));
  const tree = id && (await resolveRevision(root, `${id}^{tree}`));
  if (tree) return tree;

  throw new WavegateError(
    "unknown-ref",
    `"${revision}" is not a commit, branch or tag of this repository.`,
    { hint: "Check its spelling. A shallow clone in CI may lack it: fetch the whole history." },
  );
}

/** As in a pull request, what `from` gained after `to` branched off is no part of the change. */
async function treesOf({ root, from, to }: Range): Promise<{ from: string; to: string }> {
  const named = await requireTree(root, from);
  const end = to === undefined ? await snapshotTree(root) : await requireTree(root, to);
  const fork = await gitIfAny(root, ["merge-base", "--end-of-options", from, to ?? "HEAD"]);
  return { from: fork ? await requireTree(root, fork) : named, to: end };
}

const fromScan =
  (kind: RangeFinding["kind"]) =>
  ({ file, line, rule, snippet }: LineFinding): RangeFinding => ({
    kind,
    file,
    line,
    message: `${rule}: ${snippet}`,
    blocking: true,
  });

/** The blocking findings come first. */
export async function judgeRange(range: Range): Promise<RangeFinding[]> {
  const { root, exclude } = range;
  const trees = await treesOf(range);
  const files = (await listChangedFiles(root, trees.from, trees.to)).map(({ path }) => path);
  const [report, scan] = await Promise.all([
    findWeakening({ root, ...trees, files }),
    scanAddedLines({ root, ...trees, exclude }),
  ]);

  const shown = ({ kind, file, line, message }: ReviewNote, blocking: boolean): RangeFinding => ({
    kind,
    file,
    line,
    message,
    blocking,
  });
  const findings: RangeFinding[] = [
    ...report.findings.map((finding) => shown(finding, !finding.doubtful)),
    ...scan.debugArtifacts.map(fromScan("debug-artifact")),
    ...scan.secrets.map(fromScan("secret")),
    ...(report.notes ?? []).map((note) => shown(note, false)),
    ...report.changedExpectations.map(({ file, line, before, after }) => ({
      kind: "expectation-changed" as const,
      file,
      line,
      message: `${quoted(before)} became ${quoted(after)}.`,
      blocking: false,
    })),
  ];

  return findings.sort((a, b) => Number(b.blocking) - Number(a.blocking));
}
