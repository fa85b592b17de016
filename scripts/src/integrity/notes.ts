import { addedLines } from "../gate/scan/added-lines.ts";
import type { ChangedText } from "../gate/scan/changed-files.ts";
import { languageOf } from "../source/languages.ts";
import { splitSource } from "../source/split-source.ts";
import { clip, oneLine } from "../text/phrases.ts";
import type { ChangedExpectation, Deviation } from "./kinds.ts";

const MARK = "SPEC_DEVIATION:";
const COMMENT_OPENER = /(?:\/\/|\/\*|#|--|;)\s*SPEC_DEVIATION:/;

/** The added `SPEC_DEVIATION:` comments, each with the comment lines that continue it. */
export function addedDeviations({ path, before, after }: ChangedText): Deviation[] {
  if (!after.includes(MARK)) return [];

  const language = languageOf(path);
  const lines = after.split("\n");
  const comments = splitSource(after, language).comments.split("\n");

  const isComment = (at: number): boolean => {
    if (language === "prose") return /^\s*<!--\s*SPEC_DEVIATION:/.test(lines[at] ?? "");
    return language ? (comments[at] ?? "").includes(MARK) : COMMENT_OPENER.test(lines[at] ?? "");
  };

  const added = addedLines(before, after);
  return [...added].flatMap((line) => {
    if (!isComment(line - 1)) return [];

    const parts = [lines[line - 1]?.split(MARK)[1] ?? ""];
    for (let at = line; added.has(at + 1) && !isComment(at); at++) {
      const [, more] = /^\s*(?:\/\/|#|\*(?!\/))\s*(\S.*)$/.exec(comments[at] ?? "") ?? [];
      if (!more || comments[at]?.trim() !== lines[at]?.trim()) break;
      parts.push(more);
    }

    return {
      file: path,
      line,
      text: clip(oneLine(parts.join(" ").replace(/(?:\*\/|-->).*/, "")), 500),
    };
  });
}

/** A stored snapshot is an expected value too. One entry for each file points the reviewer at it. */
export function changedSnapshot({ path, before, after }: ChangedText): ChangedExpectation[] {
  if (!/\.(?:snap|golden)$/.test(path) || !after) return [];
  const [oldLine] = addedLines(after, before);
  const [line] = addedLines(before, after);
  if (!before || !oldLine || !line) return [];
  const textAt = (text: string, at: number): string =>
    clip(oneLine(text.split("\n")[at - 1] ?? ""), 300);
  return [{ file: path, line, before: textAt(before, oldLine), after: textAt(after, line) }];
}
