import { type Language, languageOf } from "../source/languages.ts";
import { lineFinder } from "../source/line-numbers.ts";
import { blank, type SourceViews, splitSource } from "../source/split-source.ts";

export interface SourceFile extends SourceViews {
  path: string;
  language: Language | undefined;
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
function withoutDeepNesting(code: string): string {
  let kept = "";
  let done = 0;
  let depth = 0;

  for (const { 0: bracket, index } of code.matchAll(/[()[\]{}]/g)) {
    const opens = "([{".includes(bracket);
    if (opens && depth === DEEPEST) {
      kept += code.slice(done, index + 1);
      done = index + 1;
    }

    depth = Math.max(0, depth + (opens ? 1 : -1));
    if (!opens && depth === DEEPEST) {
      kept += blank(code.slice(done, index));
      done = index;
    }
  }

  return kept + (depth > DEEPEST ? blank(code.slice(done)) : code.slice(done));
}

export function sourceOf(path: string, text: string): SourceFile {
  const language = languageOf(path);
  const views = splitSource(text, language);
  return {
    path,
    language,
    lineAt: lineFinder(text),
    ...views,
    code: withoutDeepNesting(views.code),
  };
}
