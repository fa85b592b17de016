import { lineFinder } from "../../source/line-numbers.ts";
import { type MarkdownLine, parseMarkdownLines } from "../../text/parse-markdown.ts";

export interface PageLine {
  line: number;
  text: string;
  /** The whole line in a fenced block, else its code spans. */
  code: string[];
  /** The line without its code. */
  prose: string;
}

// A span may wrap onto the next line, but not into the next paragraph.
const CODE_SPAN = /(?<!`)(`+)(?!`)((?:[^\n]|\n(?!\s*\n))+?)(?<!`)\1(?!`)/g;

/** Takes the code spans out of consecutive lines of prose. A span counts for its first line. */
function splitCodeSpans(lines: MarkdownLine[]): PageLine[] {
  const spans = lines.map((): string[] => []);
  const text = lines.map(({ raw }) => raw).join("\n");
  const lineOf = lineFinder(text);

  const prose = text
    .replace(CODE_SPAN, (span: string, _ticks, content: string, offset: number) => {
      spans[lineOf(offset) - 1]?.push(content.replace(/\s*\n\s*/g, " ").trim());
      return span.replace(/[^\n]/g, " ");
    })
    .split("\n");

  return lines.map(({ number, raw }, at) => ({
    line: number,
    text: raw,
    code: spans[at] ?? [],
    prose: prose[at] ?? "",
  }));
}

/** The lines of a Markdown page, each with its code and its prose apart. */
export function splitCodeFromProse(markdown: string): PageLine[] {
  const blocks: PageLine[][] = [];
  let prose: MarkdownLine[] = [];

  for (const line of parseMarkdownLines(markdown)) {
    if (!line.fenced) {
      prose.push(line);
      continue;
    }

    blocks.push(splitCodeSpans(prose));
    prose = [];
    if (line.text) {
      blocks.push([{ line: line.number, text: line.raw, code: [line.text], prose: "" }]);
    }
  }

  return [...blocks.flat(), ...splitCodeSpans(prose)];
}
