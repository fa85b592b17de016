import { type Line, markdownLines } from "./markdown-lines.ts";
import { withoutComment } from "./value-text.ts";

export interface Outline {
  lines: Line[];
  /** The index of the heading and of the first line after the section. */
  section?: { start: number; end: number };
  /** Headings that speak of Session Config but are not the one that is read. */
  passedOver: Line[];
}

/** A title that is only bold or plain text: any real heading ends its section. */
const LOWEST_LEVEL = 7;
const LONGEST_TITLE = 200;

function headingLevel(lines: Line[], at: number): number | undefined {
  const { text } = lines[at] as Line;
  const level = /^#{1,6}(?!#)/.exec(text)?.[0].length ?? Number(/^<h([1-6])\b/i.exec(text)?.[1]);
  if (level) return level;

  const underline = lines[at + 1]?.text ?? "";
  // An entry with a rule under it is still an entry.
  if (!/^[^-*+=]/.test(text) || /:./.test(text) || !/^(?:={2,}|-{2,})$/.test(underline)) {
    return undefined;
  }

  return underline.startsWith("=") ? 1 : 2;
}

function lettersOf({ text }: Line): string {
  const title = withoutComment(text.replace(/^#+/, ""));
  return title.replace(/<[^<>]*>|\{#[^{}]*\}|&nbsp;|[^a-z]/gi, "").toLowerCase();
}

function isTitle(line: Line): boolean {
  const listedOrQuoted = /^(?:[-*+]\s|\d+[.)]\s|[>|[])/.test(line.text);
  return (
    !line.fenced &&
    line.indent < 4 &&
    !listedOrQuoted &&
    /^sessionconfig(?:uration)?$/.test(lettersOf(line))
  );
}

/** Among entries, `# text` is a comment. It is a heading where it stands apart, as headings do. */
function isComment(lines: Line[], at: number, sectionLevel: number): boolean {
  const { text } = lines[at] as Line;
  if (!/^#(?!#)/.test(text)) return false;
  const standsApart = !lines[at - 1]?.text && (sectionLevel === 1 || !lines[at + 1]?.text);
  return !standsApart || !/^#\s/.test(text) || /^#[\s*`-]+[\w.-]+[*`]*:/.test(text);
}

function sectionEnd(lines: Line[], start: number): number {
  const level = headingLevel(lines, start) ?? LOWEST_LEVEL;
  const { indent } = lines[start] as Line;
  const end = lines.findIndex((line, at) => {
    if (at <= start || line.fenced || line.indent > indent) return false;
    return (
      (headingLevel(lines, at) ?? Infinity) <= Math.max(level, 2) && !isComment(lines, at, level)
    );
  });

  return end < 0 ? lines.length : end;
}

/** Finds the Session Config section, whatever the case, level or style of its heading. */
export function outline(markdown: string): Outline {
  const lines = markdownLines(markdown);
  const mentions = lines.filter(
    ({ text }) => text.length <= LONGEST_TITLE && /session.{0,6}config/i.test(text),
  );
  const levelOf = (line: Line): number | undefined => headingLevel(lines, line.number - 1);
  const titles = mentions.filter(isTitle);
  const title = titles.find((line) => levelOf(line) === 2) ?? titles.find(levelOf) ?? titles[0];
  if (!title) return { lines, passedOver: mentions.filter(levelOf) };

  const start = title.number - 1;
  const end = sectionEnd(lines, start);
  const outside = ({ number }: Line): boolean => number <= start || number > end;
  return { lines, section: { start, end }, passedOver: titles.filter(outside).filter(levelOf) };
}
