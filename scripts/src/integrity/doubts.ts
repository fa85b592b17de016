// Tells the findings that look like a check made easier from those that look like ordinary work. In
// real projects one commit in twenty takes a test or a rule away, nearly always for a good reason.
import { posix } from "node:path";
import { addedLines } from "../gate/scan/added-lines.ts";
import type { ChangedText } from "../gate/scan/changed-files.ts";
import { fileRoleOf } from "../source/file-roles.ts";
import { isParsable } from "../source/syntax-tree.ts";
import { isConfigFile } from "./config/compare-config.ts";
import type { Weakening } from "./kinds.ts";

/** With this many lines of the product gone or rewritten, its tests may well have to go too. */
const REWRITTEN_LINES = 8;
const REMOVED_LINES = 3;
/** With this many lines of a config changed, a tool is being replaced or upgraded. */
const MIGRATED_LINES = 8;
const BUILD_FILE =
  /^(?:pom\.xml|build\.gradle.*|.*\.(?:csproj|props)|go\.mod|.*[.-]lock(?:\.\w+)?|\.pre-commit-config\.yaml|rust-toolchain.*|requirements.*\.txt|\.rubocop\.yml)$/;

interface ChangeShape {
  /** Every changed path, and the texts of those that are code or config. */
  paths: readonly string[];
  texts: readonly ChangedText[];
  /** The tests gained assertions that may stand for those they lost. */
  hasReplacements: boolean;
}

const goneLines = ({ before, after }: ChangedText): number => addedLines(after, before).size;
const newLines = ({ before, after }: ChangedText): number => addedLines(before, after).size;

function cutsProduct(texts: readonly ChangedText[], findings: readonly Weakening[]): boolean {
  // In Rust the lines that went may be the tests themselves.
  const product = texts.filter(
    ({ path }) =>
      isParsable(path) && fileRoleOf(path) === "own" && !findings.some(({ file }) => file === path),
  );
  const gone = product.reduce((sum, text) => sum + goneLines(text), 0);
  const added = product.reduce((sum, text) => sum + newLines(text), 0);
  return gone >= REWRITTEN_LINES || gone - added >= REMOVED_LINES;
}

/** Settles `doubtful` for each finding, by what else the change does. */
export function withDoubts(
  findings: readonly Weakening[],
  { paths, texts, hasReplacements }: ChangeShape,
): Weakening[] {
  const isLoss = ({ kind, final }: Weakening): boolean =>
    (kind === "test-deleted" || kind === "assertion-removed") && !final;
  const losses = findings.filter(isLoss);
  const explainsLosses = losses.length > 0 && (hasReplacements || cutsProduct(texts, losses));
  const changesTools = paths.some(
    (path) => isConfigFile(path) || BUILD_FILE.test(posix.basename(path)),
  );
  const isMigration = texts.some(
    (text) =>
      isConfigFile(text.path) && text.oldId && goneLines(text) + newLines(text) >= MIGRATED_LINES,
  );

  function isDoubtful(finding: Weakening): boolean {
    if (finding.doubtful) return true;
    if (finding.kind === "config-loosened")
      return !finding.final && (isMigration || cutsProduct(texts, []));
    // A new version of a linter finds fault with old code.
    if (finding.kind === "suppression-added") return changesTools && !finding.final;
    return isLoss(finding) && explainsLosses;
  }

  return findings.map((finding) =>
    isDoubtful(finding) ? { ...finding, doubtful: true } : finding,
  );
}
