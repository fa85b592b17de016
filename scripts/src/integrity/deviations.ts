import { addedLines } from "../gate/scan/added-lines.ts";
import type { ChangedText } from "../gate/scan/changed-files.ts";
import { languageOf } from "../source/languages.ts";
import { splitSource } from "../source/split-source.ts";
import { clip, oneLine } from "../text/phrases.ts";
import type { Deviation } from "./kinds.ts";

const MARK = "SPEC_DEVIATION:";
/** For files in a language that the lexer does not know. */
const COMMENT_OPENER = /(?:\/\/|\/\*|#|--|;)\s*SPEC_DEVIATION:/;
/** A further line of a comment, without its `//`, `#` or `*`. */
const CONTINUATION = /^\s*(?:\/\/|#|\*(?!\/))\s*(\S.*)$/;

/** The added `SPEC_DEVIATION:` comments, each with the comment lines that continue it. */
export function addedDeviations({ path, before, after }: ChangedText): Deviation[] {
  if (!after.includes(MARK)) return [];

  const language = languageOf(path);
  const lines = after.split("\n");
  const comments = splitSource(after, language).comments.split("\n");

  const opensDeviation = (at: number): boolean => {
    if (language === "prose") return /^\s*<!--\s*SPEC_DEVIATION:/.test(lines[at] ?? "");
    return language ? (comments[at] ?? "").includes(MARK) : COMMENT_OPENER.test(lines[at] ?? "");
  };

  const added = addedLines(before, after);
  const textFrom = (line: number): string => {
    const parts = [lines[line - 1]?.split(MARK)[1] ?? ""];
    for (let at = line; added.has(at + 1) && !opensDeviation(at); at++) {
      const more = CONTINUATION.exec(comments[at] ?? "")?.[1];
      const isOnlyComment = comments[at]?.trim() === lines[at]?.trim();
      if (!more || !isOnlyComment) break;
      parts.push(more);
    }
    return clip(oneLine(parts.join(" ").replace(/(?:\*\/|-->).*/, "")), 500);
  };

  return [...added]
    .filter((line) => opensDeviation(line - 1))
    .map((line) => ({ file: path, line, text: textFrom(line) }));
}
