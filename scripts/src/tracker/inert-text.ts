// Text that Wavegate posts comes from agents, logs and other issues. This makes it inert: it must
// notify nobody (`@name`), close nothing (`Closes #1`) and run no GitLab quick action (`/close`).
import { type CodeFence, renderedFences, renderedHtmlBlocks } from "../text/parse-markdown.ts";
import { clip, oneLine } from "../text/phrases.ts";

/** GitHub refuses bodies past about 65,536 characters. */
const BODY_LIMIT = 60_000;
const TITLE_LIMIT = 240;

/** The words with which GitHub and GitLab close an issue, with any emphasis or colon after them. */
const KEYWORD = String.raw`(?:clos(?:e[sd]?|ing)|fix(?:e[sd]|ing)?|resolv(?:e[sd]?|ing)|implement(?:s|ed|ing)?)[*_]{0,3}:?[*_]{0,3}\s+(?:issues? +)?`;
const REFERENCE = String.raw`(?:[\w./-]{0,200}#|GH-|https?://[^\s\x60]{1,400}/(?:issues|work_items)/)\d+`;
/** On GitLab, a list of issues to close may start with another tracker's keys. */
const OTHER_KEYS = String.raw`(?:[a-z]\w{1,20}-\d{1,9}[ ,]{1,3}(?:and )?){0,9}`;
const CLOSER = new RegExp(`(${KEYWORD})(${OTHER_KEYS}${REFERENCE})`, "gi");
const MENTION = /(?<![a-z\d])@\w(?:[\w./@-]*\w)?/gi;
const QUICK_ACTION = /^([ \t]*)(\/[a-z_]+)(?=\s|$)/gim;
/**
 * Matches what needs no change (an escape, a code span, a URL), or else backticks that pair with
 * nothing. Stricter than CommonMark on purpose: a code span counts only within one line.
 */
const VERBATIM = /\\[\\`]|(?<!`)(`+)(?!`)[^\n]*?(?<!`)\1(?!`)|https?:\/\/[^\s`<>|()[\]\\$]+|`+/g;
/** A dollar sign that may open maths, where backticks are not code. */
const MATHS = /\\?\$(?!\s)|(?<=\$)\$/g;

const escapeHtmlBlocks = (text: string): string => text.replace(/^([ \t>*+\d.)-]*)</gm, "$1\\<");

/** Marks where a new code span starts or ends a piece of text. NULs are removed from all input. */
const SEAM = "\0";

/** Puts each mention in a code span, where it notifies nobody. */
function wrapMentions(text: string, withoutMaths: boolean): string {
  const escaped = withoutMaths ? text.replace(MATHS, "\\$") : text;
  return escaped.replace(/\\(?=@)/g, "").replace(MENTION, (name, at: number, all: string) => {
    const before = at === 0 ? SEAM : "";
    const after = at + name.length === all.length ? SEAM : "";
    return `${before}\`${name}\`${after}`;
  });
}

function inertProse(prose: string, withoutMaths = false): string {
  let result = "";
  let from = 0;
  for (const { 0: found, 1: ticks, index } of prose.matchAll(VERBATIM)) {
    const isUnpaired = !ticks && found.startsWith("`");
    result += wrapMentions(prose.slice(from, index), withoutMaths);
    result += isUnpaired ? found.replaceAll("`", "\\`") : found;
    from = index + found.length;
  }

  result += wrapMentions(prose.slice(from), withoutMaths);

  // Two code spans that touch would merge, so a seam between two backticks becomes a space.
  result = result.replace(/(?<=`)\0(?=`)/g, " ").replaceAll(SEAM, "");
  result = result.replace(QUICK_ACTION, "$1`$2`");

  // In a block of HTML backticks are not code, so text that relies on them must not start one.
  return result === prose ? prose : escapeHtmlBlocks(result);
}

/** Closes the block, and keeps its lines off the margin, where GitLab looks for quick actions. */
function inertCode(lines: string[], { start, marker, code }: CodeFence): string {
  const opener = lines[start] ?? "";
  // What stands before the opening marker, with any list bullet turned into indentation.
  const margin = opener.slice(0, opener.indexOf(marker)).replace(/\S/g, " ");

  // A line that is indented less than the opener would fall out of the block in a dialect that
  // sees a list item or a footnote around it.
  const inside = lines.slice(start + 1, start + 1 + code.length).map((line, at) => {
    const aligned = !line || line.startsWith(margin) ? line : margin + code[at];
    return aligned.replace(/^\/[a-z_]+(?=\s|$)/i, " $&");
  });

  return [opener, ...inside, margin + marker].join("\n");
}

/**
 * GitLab looks for closing phrases in the raw text, code included, so the phrase itself is broken
 * by a word joiner.
 */
export function breakClosers(text: string): string {
  return text.replace(CLOSER, "$1\u2060$2");
}

/**
 * The code blocks whose mentions may stay as they are. Stricter than CommonMark on purpose: parsers
 * disagree on where a quote ends, so a block inside a quote is treated as prose.
 */
function trustedFences(text: string, options: { html: boolean }): CodeFence[] {
  const lines = text.split("\n");
  return renderedFences(text, options).filter(({ start }) => !/^[^`~]*>/.test(lines[start] ?? ""));
}

/** Makes the given code blocks inert, and everything between them as prose. */
function inertBlocks(text: string, fences: CodeFence[], hasMention: boolean): string {
  const lines = text.split("\n");
  const blocks: string[] = [];

  const addProse = (start: number, end: number): void => {
    if (start >= end) return;
    const paragraphs = lines.slice(start, end).join("\n").split("\n\n");
    const prose = paragraphs.map((paragraph) => inertProse(paragraph, hasMention)).join("\n\n");

    // A fence directly under a line of HTML would be part of that HTML.
    const needsBlankLine = /^ *</m.test(prose) && !prose.endsWith("\n");
    blocks.push(needsBlankLine ? `${prose}\n` : prose);
  };

  let proseStart = 0;
  for (const fence of fences) {
    addProse(proseStart, fence.start);
    blocks.push(inertCode(lines, fence));
    proseStart = fence.end;
  }
  addProse(proseStart, lines.length);

  return breakClosers(blocks.join("\n")).trimEnd();
}

/** Whether `text` renders with exactly these code blocks, whitespace and word joiners aside. */
function rendersAsCode(text: string, fences: CodeFence[]): boolean {
  const codeIn = (blocks: CodeFence[]): string =>
    blocks.map(({ code }) => code.join("").replace(/[\s\u2060]/g, "")).join("\n");
  return codeIn(trustedFences(text, { html: true })) === codeIn(fences);
}

function inert(text: string): string {
  const hasMention = text.search(MENTION) >= 0;
  // HTML is ignored at first, since `inertBlocks` escapes it or sets it apart from a fence.
  const fences = trustedFences(text, { html: false });
  const result = inertBlocks(text, fences, hasMention);
  if (!hasMention) return result;

  // An open `<pre>` or `<!--` can still swallow a later fence or code span, whose mentions are then
  // live. In that case all of the text is treated as prose, and none of it as HTML.
  const hasSpanInHtml = renderedHtmlBlocks(result).some((html) => /`@\w/.test(html));
  const isSafe = !hasSpanInHtml && rendersAsCode(result, fences);
  return isSafe ? result : escapeHtmlBlocks(inertBlocks(text, [], hasMention));
}

/**
 * Markdown that notifies nobody, closes nothing, runs no quick action and fits the services' limit.
 */
export function inertBody(markdown: string): string {
  const text = markdown.replace(/\r\n?/g, "\n").replaceAll("\0", "").trimEnd();
  let kept = Math.min(text.length, BODY_LIMIT);
  let body = inert(text.slice(0, kept));

  // Escaping makes the text longer, so cut the original in proportion until the result fits.
  while (body.length > BODY_LIMIT) {
    kept = Math.floor((kept * BODY_LIMIT) / body.length) - 1;
    body = inert(text.slice(0, kept));
  }

  if (kept === text.length) return body;

  // The cut may have split a surrogate pair.
  const wellFormed = body.replace(/\p{Cs}/gu, "");
  return `${wellFormed}\n\n_Cut here: ${text.length - kept} more characters did not fit._`;
}

/** Like `inertBody`, for a title: one line, shortened until it fits with its escapes. */
export function inertTitle(title: string): string {
  const line = clip(oneLine(title), TITLE_LIMIT);
  for (let most = TITLE_LIMIT; ; most -= 10) {
    const safe = breakClosers(inertProse(clip(line, most)));
    if (safe.length <= TITLE_LIMIT) return safe.replace(/\p{Cs}/gu, "");
  }
}
