export interface MarkdownLine {
  line: number;
  text: string;
  /** The whole line in a fenced block, else its code spans. */
  code: string[];
  /** The line without its code. */
  prose: string;
}

// A span may wrap onto the next line, but not into the next paragraph.
const CODE_SPAN = /(?<!`)(`+)(?!`)((?:[^\n]|\n(?!\s*\n))+?)(?<!`)\1(?!`)/g;

function proseLines(lines: string[], first: number): MarkdownLine[] {
  const code = lines.map((): string[] => []);
  const text = lines.join("\n");
  let row = 0;
  let counted = 0;
  const prose = text.replace(CODE_SPAN, (span: string, _ticks, content: string, offset: number) => {
    row += text.slice(counted, offset).split("\n").length - 1;
    counted = offset;
    code[row]?.push(content.replace(/\s*\n\s*/g, " ").trim());
    return span.replace(/[^\n]/g, " ");
  });

  return prose.split("\n").map((rest, at) => ({
    line: first + at,
    text: lines[at] ?? "",
    code: code[at] ?? [],
    prose: rest,
  }));
}

/** Each line of a markdown file, with its code and its prose apart. */
export function markdownLines(markdown: string): MarkdownLine[] {
  const blocks: MarkdownLine[][] = [];
  const lines = markdown.split("\n");
  let fence: string | undefined;
  let proseStart = 0;

  const endProse = (end: number): void => {
    if (end > proseStart) blocks.push(proseLines(lines.slice(proseStart, end), proseStart + 1));
  };

  for (const [at, text] of lines.entries()) {
    const [, marker, info] = /^[\s>]*(`{3,}(?=[^`]*$)|~{3,})(.*)$/.exec(text) ?? [];
    if (fence === undefined && marker === undefined) continue;

    if (fence === undefined) {
      endProse(at);
      fence = marker;
    } else if (marker?.startsWith(fence) && !info?.trim()) {
      fence = undefined;
    } else {
      blocks.push([{ line: at + 1, text, code: [text.trim()], prose: "" }]);
    }

    proseStart = at + 1;
  }

  endProse(lines.length);
  return blocks.flat();
}
