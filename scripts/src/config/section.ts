import { type ConfigLine, configLines } from "./config-lines.ts";
import { withoutComment } from "./value-text.ts";

export interface Outline {
  lines: ConfigLine[];
  /** The index of the heading and of the first line after the section. */
  section?: { start: number; end: number };
  /** Headings that mention Session Config but are not the one that is read. They get a warning. */
  passedOver: ConfigLine[];
}

/** The level given to a title in bold or plain text, so that any real heading ends its section. */
const LOWEST_LEVEL = 7;
const LONGEST_TITLE = 200;

/** The level of a `#`, `<h2>` or underlined heading. Undefined for any other line. */
function headingLevel(lines: ConfigLine[], at: number): number | undefined {
  const { text } = lines[at] as ConfigLine;
  const hashes = /^#{1,6}(?!#)/.exec(text)?.[0];
  if (hashes) return hashes.length;

  const htmlLevel = /^<h([1-6])\b/i.exec(text)?.[1];
  if (htmlLevel) return Number(htmlLevel);

  const underline = lines[at + 1]?.text ?? "";
  const isUnderlined = /^(?:={2,}|-{2,})$/.test(underline);
  // A list item or a `key: value` line with a horizontal rule under it is not a heading.
  if (!isUnderlined || !/^[^-*+=]/.test(text) || /:./.test(text)) return undefined;

  return underline.startsWith("=") ? 1 : 2;
}

/** A title's letters in lower case, without HTML tags, a `{#anchor}` or a comment. */
function lettersOf({ text }: ConfigLine): string {
  const title = withoutComment(text.replace(/^#+/, ""));
  return title.replace(/<[^<>]*>|\{#[^{}]*\}|&nbsp;|[^a-z]/gi, "").toLowerCase();
}

function isConfigTitle(line: ConfigLine): boolean {
  const listedOrQuoted = /^(?:[-*+]\s|\d+[.)]\s|[>|[])/.test(line.text);
  return (
    !line.fenced &&
    line.indent < 4 &&
    !listedOrQuoted &&
    /^sessionconfig(?:uration)?$/.test(lettersOf(line))
  );
}

/**
 * Between entries, `# text` is a comment as in YAML. It counts as a heading only if blank lines set
 * it apart and it does not look like a commented-out `# key: value`.
 */
function isComment(lines: ConfigLine[], at: number, sectionLevel: number): boolean {
  const { text } = lines[at] as ConfigLine;
  if (!/^#(?!#)/.test(text)) return false;
  const hasBlankLinesAround = !lines[at - 1]?.text && (sectionLevel === 1 || !lines[at + 1]?.text);
  return !hasBlankLinesAround || !/^#\s/.test(text) || /^#[\s*`-]+[\w.-]+[*`]*:/.test(text);
}

/** `key: value` as keys are written, which prose seldom is. */
const looksLikeEntry = ({ text }: ConfigLine): boolean =>
  /^(?:[-*+]\s+)?[*`]*[a-z][a-z\d_.-]*[*`]*:(?:[\s*]|$)/.test(text);

function sectionEnd(lines: ConfigLine[], start: number): number {
  const level = headingLevel(lines, start) ?? LOWEST_LEVEL;
  const { indent } = lines[start] as ConfigLine;
  const endAfter = (from: number, passesOver?: RegExp): number => {
    const end = lines.findIndex((line, at) => {
      if (at <= from || line.fenced || line.indent > indent || passesOver?.test(line.text))
        return false;

      const lineLevel = headingLevel(lines, at) ?? Infinity;
      return lineLevel <= Math.max(level, 2) && !isComment(lines, at, level);
    });
    return end < 0 ? lines.length : end;
  };

  const end = endAfter(start);
  if (lines.slice(start + 1, end).some(looksLikeEntry)) return end;

  // A `# line` that would leave the section without its fenced settings is a comment on them.
  const beyond = endAfter(start, /^#(?!#)/);
  const first = lines.findIndex((line, at) => at > end && at < beyond && looksLikeEntry(line));
  return lines[first]?.fenced ? endAfter(first) : end;
}

/** Finds the Session Config section, whatever the case, level or style of its heading. */
export function outline(markdown: string): Outline {
  const lines = configLines(markdown);
  const mentions = lines.filter(
    ({ text }) => text.length <= LONGEST_TITLE && /session.{0,6}config/i.test(text),
  );
  const levelOf = (line: ConfigLine): number | undefined => headingLevel(lines, line.number - 1);

  const titles = mentions.filter(isConfigTitle);
  // Prefer a `##` heading, then any heading, then a title in bold or plain text.
  const title = titles.find((line) => levelOf(line) === 2) ?? titles.find(levelOf) ?? titles[0];
  if (!title) return { lines, passedOver: mentions.filter(levelOf) };

  const start = title.number - 1;
  const end = sectionEnd(lines, start);
  const outside = ({ number }: ConfigLine): boolean => number <= start || number > end;
  return { lines, section: { start, end }, passedOver: titles.filter(outside).filter(levelOf) };
}
