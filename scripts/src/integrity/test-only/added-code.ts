import { addedLines } from "../../gate/scan/added-lines.ts";
import { fileRoleOf } from "../../source/file-roles.ts";
import { isParsable } from "../../source/syntax-tree.ts";
import type { SourceChange } from "../source-file.ts";
import { inlineTestSpans } from "../tests/rust.ts";

export interface AddedCode extends SourceChange {
  /** The file is part of the product, and not of its tests. */
  isProduct: boolean;
  /** Whether any line between two offsets of `after` is new, and outside inline tests. */
  isAdded(start: number, end?: number): boolean;
}

/** Files that configure or run the tests, and so may know of them. */
const TOOLING =
  /(?:^|\/)(?:\.?(?:scripts?|tools?|config|docs?|github|xtask|testing|test[\w-]+)\/|[\w.-]*(?:config|setup|rc)\.\w+$|(?:noxfile|tasks|manage|build|testing|test_?(?:utils?|helpers?))\.\w+$)/i;

export function addedCodeOf(changes: readonly SourceChange[]): AddedCode[] {
  const found: AddedCode[] = [];

  for (const { before, after } of changes) {
    const role = fileRoleOf(after.path);
    if (!isParsable(after.path) || role === "foreign" || role === "sample") continue;
    if (role === "own" && TOOLING.test(after.path)) continue;

    const lines = [...addedLines(before.uncommented, after.uncommented)];
    if (lines.length === 0) continue;

    const inlineTests = inlineTestSpans(after);
    found.push({
      before,
      after,
      isProduct: role === "own",
      isAdded(start, end = start) {
        if (inlineTests.some((test) => test.start <= start && start < test.end)) return false;
        const first = after.lineAt(start);
        const last = after.lineAt(end);
        return lines.some((line) => first <= line && line <= last);
      },
    });
  }

  return found;
}
