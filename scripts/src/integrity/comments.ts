// Changes to comments that a reviewer should see. None of them blocks.
import { addedLines } from "../gate/scan/added-lines.ts";
import { REMOVE_LATER } from "../gate/scan/debug-artifacts.ts";
import type { ReviewNote } from "./kinds.ts";
import type { SourceChange } from "./source-file.ts";
import { quoted } from "./weakening.ts";

/** Words by which a comment says that odd-looking code is needed. */
const GIVES_A_REASON =
  /\b(?:work[ -]?arounds?|complian(?:ce|t)|regulat(?:ion|ory)|legal(?:ly)? requir\w+|required by law|GDPR|HIPAA|PCI|(?:do not|don't|never) (?:remove|delete))\b/i;

const wordsOf = (comment: string): string => comment.replace(/[^\p{L}\d]+/gu, " ").trim();

/** Comments that gave a reason for code, and are now in none of the changed files. */
export function deletedReasons(changes: readonly SourceChange[]): ReviewNote[] {
  const remaining = wordsOf(changes.map(({ after }) => after.comments).join(" "));
  const notes: ReviewNote[] = [];

  for (const { before, after } of changes) {
    for (const comment of before.comments.split("\n")) {
      if (!GIVES_A_REASON.test(comment) || remaining.includes(wordsOf(comment))) continue;

      const message = `The comment ${quoted(comment)} is gone. Does its reason still hold?`;
      notes.push({ kind: "comment-deleted", file: after.path, line: null, message });
    }
  }

  return notes;
}

/** Added comments that mark code for removal at some later time. */
export function temporaryCode({ before, after }: SourceChange): ReviewNote[] {
  if (!REMOVE_LATER.test(after.comments)) return [];

  const comments = after.comments.split("\n");
  return [...addedLines(before.comments, after.comments)]
    .filter((line) => REMOVE_LATER.test(comments[line - 1] ?? ""))
    .map((line) => ({
      kind: "temporary-code",
      file: after.path,
      line,
      message: `${quoted(comments[line - 1] ?? "")} marks code as temporary. Will anyone come back to it?`,
    }));
}
