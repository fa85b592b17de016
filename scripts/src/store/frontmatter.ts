import matter from "gray-matter";
import type { Problem } from "../errors/wavegate-error.ts";
import type { KeyPath } from "./schema-problems.ts";
import { type LocatedDocument, parseLocated } from "./yaml-document.ts";

export interface Frontmatter {
  /** Whether the file opens with a `---` line. */
  present: boolean;
  /** Empty where there is no frontmatter, or it has problems. */
  data: Record<string, unknown>;
  body: string;
  /** The line of the file on which the body starts. */
  bodyLine: number;
  problems: Problem[];
  lineOf(keys: KeyPath): number | undefined;
}

// gray-matter reads a word after the dashes as a language, and would execute a `---js` block. So
// only bare dashes open frontmatter here.
const OPENING = /^\ufeff?---[ \t]*\r?(\n|$)/;
const CLOSING = /\n---[ \t]*\r?(\n|$)/;

/** Splits a markdown file into YAML frontmatter and body. Never throws, and never runs code. */
export function parseFrontmatter(text: string, file: string): Frontmatter {
  const absent: Frontmatter = {
    present: false,
    data: {},
    body: text,
    bodyLine: 1,
    problems: [],
    lineOf: () => 1,
  };
  if (!OPENING.test(text)) return absent;

  const problemAtTop = (message: string): Problem[] => [{ file, line: 1, message }];
  const closing = CLOSING.exec(text);
  if (!closing) {
    return {
      ...absent,
      present: true,
      problems: problemAtTop('The frontmatter has no closing "---" line.'),
    };
  }

  const head = text.slice(0, closing.index + closing[0].length);
  let document: LocatedDocument = { data: {}, problems: [], lineOf: () => 1 };

  // gray-matter only cuts the block out. Our own parser reads it, to keep the line numbers.
  const yaml = (source: string): object => {
    // The source starts with the opening line's line end, so its line numbers are the file's.
    document = parseLocated(source.replace(/\r$/, ""), file);
    return {};
  };

  matter(head.replace(/^(\ufeff?---)[ \t]+/, "$1"), { engines: { yaml, javascript: () => ({}) } });

  const data = document.data ?? {};
  const isMapping = typeof data === "object" && !Array.isArray(data);
  return {
    present: true,
    data: isMapping ? (data as Record<string, unknown>) : {},
    body: text.slice(head.length),
    bodyLine: head.split("\n").length,
    problems: isMapping
      ? document.problems
      : problemAtTop('The frontmatter must be "key: value" lines.'),
    lineOf: document.lineOf,
  };
}
