import { type Language, languageOf } from "../source/languages.ts";
import { lineFinder } from "../source/line-numbers.ts";
import { blank, type SourceViews, splitSource } from "../source/split-source.ts";

export interface SourceFile extends SourceViews {
  path: string;
  language: Language | undefined;
  /** The text for the parser: as written, but without what is nested too deeply. */
  parsable: string;
  lineAt(offset: number): number;
}

/** Both sides of a changed file. An absent side is empty. */
export interface SourceChange {
  before: SourceFile;
  after: SourceFile;
}

const DEEPEST = 64;

/**
 * Blanks whatever is nested more deeply in brackets than real code ever is. Each test and assertion
 * is read up to its closing bracket, so without this limit the time would grow with the square of
 * the depth.
 */
function withoutDeepNesting(code: string, text: string): string {
  let kept = "";
  let done = 0;
  const open: string[] = [];

  for (const { 0: bracket, index } of code.matchAll(/[()[\]{}]/g)) {
    const opens = "([{".includes(bracket);
    if (opens && open.length === DEEPEST) {
      kept += text.slice(done, index + 1);
      done = index + 1;
    }

    if (opens) open.push(bracket);
    else open.pop();
    if (!opens && open.length === DEEPEST) {
      kept += blank(text.slice(done, index));
      done = index;
    }
  }

  if (open.length <= DEEPEST) return kept + text.slice(done);

  // What was never closed is closed, or the parser would give up on the whole file.
  const closers = open.slice(0, DEEPEST + 1).map((bracket) => ")]}"["([{".indexOf(bracket)]);
  return kept + blank(text.slice(done)) + closers.reverse().join("");
}

export function sourceOf(path: string, text: string): SourceFile {
  const language = languageOf(path);
  const views = splitSource(text, language);
  return {
    path,
    language,
    lineAt: lineFinder(text),
    ...views,
    code: withoutDeepNesting(views.code, views.code),
    parsable: withoutDeepNesting(views.code, text),
  };
}
