// Finds the code fences in Markdown. This file loads markdown-it, so `wavegate next`, `wavegate
// gate` and the hooks must not import it statically. Helpers that write Markdown are in
// markdown.ts.
import MarkdownIt, { type MarkdownIt as Parser, type StateBlock, type Token } from "markdown-it";

export interface CodeFence {
  /** The index of the opening line, from 0. */
  start: number;
  /** The index of the first line after the block. */
  end: number;
  /** False where the block ends only because the text, its list item or its quote does. */
  closed: boolean;
  /** The backticks or tildes that open it. */
  marker: string;
  /** What follows the marker, usually a language. */
  info: string;
  /** The lines of code, without the indentation and `>` of what holds the block. */
  code: string[];
}

export interface MarkdownLine {
  /** From 1. */
  number: number;
  raw: string;
  /** Trimmed, without leading HTML comments. Empty inside a comment and on a fence's markers. */
  text: string;
  /** Whether it is part of a fenced block, as code or as one of the two markers. */
  fenced: boolean;
}

type BlockRule = (state: StateBlock, start: number, end: number, silent: boolean) => boolean;

/** The parser recurses at each level and gives up at this one. A nested list takes two levels. */
const MAX_NESTING = 200;
/** A key has to follow the dashes, since a text may also start with a horizontal rule. */
const FRONT_MATTER = /^---[ \t]*\n[\w-]+:.*\n(?:.*\n)*?---[ \t]*(?=\n|$)/;
// biome-ignore lint/suspicious/noControlCharactersInRegex: colour codes and NULs come along with pasted text
const INVISIBLE = /\x1b\[[\d;]*m|\0|^[\u200b-\u200d\u2060\ufeff]+/gm;
/** Text copied from a web page has no-break spaces in its indentation and after its fences. */
const PASTED_SPACES = /^[ \u00a0]+|(?<=[`~])\u00a0+$/gm;
/** In a code span or in quotes, `<!--` is being talked about and opens no comment. */
const QUOTED = /(?<!`)(`+)(?!`).*?\1|"[^"]*"|(?<!\w)'[^']*'/g;
const LEADING_COMMENTS = /^(?:<!--.*?(?:-->|$)\s*)+/;

const splitLines = (text: string): string[] => text.split(/\r?\n/);

function blockParser(html: boolean): Parser {
  const parser = new MarkdownIt("commonmark", { html, maxNesting: MAX_NESTING });
  parser.core.ruler.enableOnly(["normalize", "block"]);
  return parser;
}

function parseBlocks(parser: Parser, markdown: string): Token[] {
  // The parser would count a lone CR as a line end, and its line numbers would differ from ours.
  const source = splitLines(markdown).join("\n").replaceAll("\r", " ");
  return parser.parse(source.endsWith("\n") ? source : `${source}\n`, {});
}

function fencesAmong(tokens: Token[]): CodeFence[] {
  return tokens
    .filter(({ type }) => type === "fence")
    .map(({ map, markup, info, content }) => {
      const [start, end] = map ?? [0, 0];
      const code = content.split("\n").slice(0, -1);
      const closed = end - start === code.length + 2;
      return { start, end, closed, marker: markup, info: info.trim(), code };
    });
}

const lineText = (state: StateBlock, line: number): string =>
  state.src.slice(state.bMarks[line], state.eMarks[line]).trim();

/**
 * In CommonMark a line that is indented less than its list item ends the block, and the closing
 * marker then opens another. If a closing marker does follow, count such lines as indented.
 */
function keepOutdentedCode(state: StateBlock, start: number, end: number): void {
  const marker = lineText(state, start).slice(0, 3);
  let next = start + 1;
  while (next < end && !lineText(state, next).startsWith(marker)) next++;
  if (next === end || !/^(?:`+|~+)$/.test(lineText(state, next))) return;

  for (let line = start + 1; line <= next; line++) {
    state.sCount[line] = Math.max(state.sCount[line] ?? 0, state.blkIndent);
  }
}

/** Lets markdown-it's fence rule match however far the fence is indented. */
function atAnyIndent(fenceRule: BlockRule): BlockRule {
  return (state, start, end) => {
    const outerIndent = state.blkIndent;
    const indent = state.sCount[start] ?? 0;
    if (indent - outerIndent >= 4) state.blkIndent = indent;

    const opens = fenceRule(state, start, end, true);
    if (opens) {
      keepOutdentedCode(state, start, end);
      fenceRule(state, start, end, false);
    }

    state.blkIndent = outerIndent;
    return opens;
  };
}

function leavesCommentOpen(text: string): boolean {
  if (!text.includes("<!--")) return false;
  const start = text.replace(QUOTED, (quoted) => " ".repeat(quoted.length)).lastIndexOf("<!--");
  return start >= 0 && !text.includes("-->", start);
}

/**
 * Stands in for the paragraph rule. It takes one line, so that a fence may open on the next, plus
 * the lines of any HTML comment that starts there. A comment that never ends hides nothing.
 */
const proseLine: BlockRule = (state, start, _end, silent) => {
  if (silent) return true;

  let line = start;
  while (leavesCommentOpen(lineText(state, line)) && !state.env.noMoreCommentEnds) {
    const commentEnd = state.src.indexOf("-->", state.eMarks[line]);
    // Remembered, so that each further `<!--` does not search the rest of the text again.
    state.env.noMoreCommentEnds = commentEnd < 0;
    while ((state.eMarks[line] ?? Infinity) < commentEnd) line++;
  }

  if (line > start) state.push("comment", "", 0).map = [start + 1, line + 1];
  state.line = line + 1;
  return true;
};

function makeLenientParser(): Parser {
  const parser = blockParser(false);
  const { ruler } = parser.block;

  ruler.enableOnly(["fence"]);
  ruler.at("fence", atAnyIndent(ruler.getRules("")[0] as BlockRule));
  // `alt` ends a quote at the first line without `>`.
  ruler.at("paragraph", proseLine, { alt: ["blockquote"] });
  ruler.enable(["blockquote", "list", "paragraph"]);
  return parser;
}

let lenientParser: Parser | undefined;

function parseLeniently(markdown: string): Token[] {
  const source = splitLines(markdown.replace(INVISIBLE, ""))
    .join("\n")
    .replace(FRONT_MATTER, (frontMatter) => frontMatter.replace(/[^\n]/g, ""))
    .replace(PASTED_SPACES, (spaces) => " ".repeat(spaces.length));

  lenientParser ??= makeLenientParser();
  return parseBlocks(lenientParser, source);
}

/**
 * The fenced blocks that the author meant. Unlike in strict CommonMark, a fence may be indented by
 * any amount or stand right under an HTML tag. None opens in front matter or in an HTML comment.
 */
export function codeFences(markdown: string): CodeFence[] {
  return fencesAmong(parseLeniently(markdown));
}

/**
 * The fenced blocks by strict CommonMark, for text that GitHub or GitLab will render.
 * With `html: false`, HTML tags are read as plain text.
 */
export function renderedFences(markdown: string, { html = true } = {}): CodeFence[] {
  return fencesAmong(parseBlocks(blockParser(html), markdown));
}

/** The text of each block of raw HTML, by strict CommonMark. Backticks mean nothing in one. */
export function renderedHtmlBlocks(markdown: string): string[] {
  return parseBlocks(blockParser(true), markdown)
    .filter(({ type }) => type === "html_block")
    .map(({ content }) => content);
}

/** Every line of the text, marked as prose or as part of one of its `codeFences`. */
export function parseMarkdownLines(markdown: string): MarkdownLine[] {
  const tokens = parseLeniently(markdown);
  const lines = splitLines(markdown.replace(INVISIBLE, "")).map((raw, at) => ({
    number: at + 1,
    raw,
    text: raw.trim().replace(LEADING_COMMENTS, ""),
    fenced: false,
  }));

  for (const { type, map } of tokens) {
    if (type !== "comment" || !map) continue;
    for (const line of lines.slice(...map)) {
      line.text = `<!--${line.raw.trim()}`.replace(LEADING_COMMENTS, "");
    }
  }

  for (const { start, end, code } of fencesAmong(tokens)) {
    for (const [at, line] of lines.slice(start, end).entries()) {
      line.fenced = true;
      line.text = code[at - 1]?.trim() ?? "";
    }
  }

  return lines;
}

/** Blanks the markers of a fence around the whole text, so that lines keep their numbers. */
export function withoutOuterFence(text: string): string {
  const lines = text.split("\n");
  const first = lines.findIndex((line) => line.trim() !== "");
  const last = lines.findLastIndex((line) => line.trim() !== "");
  const [fence] = codeFences(text);
  if (!fence || !lines[first]?.trimStart().startsWith(fence.marker)) return text;

  // The last line closes the block even if a fence inside a YAML string seemed to close it earlier.
  const closedByLast =
    (fence.closed && fence.end === last + 1) || lines[last]?.trimEnd() === fence.marker;
  if (!closedByLast && fence.end <= last) return text;

  lines[first] = "";
  if (closedByLast) lines[last] = "";
  return lines.join("\n");
}
