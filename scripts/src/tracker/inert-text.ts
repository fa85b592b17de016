import { clip, oneLine } from "../text/phrases.ts";

/** GitHub refuses bodies past about 65,536 characters. */
const BODY_LIMIT = 60_000;
const TITLE_LIMIT = 240;

const KEYWORD = String.raw`(?:clos(?:e[sd]?|ing)|fix(?:e[sd]|ing)?|resolv(?:e[sd]?|ing)|implement(?:s|ed|ing)?)[*_]{0,3}:?[*_]{0,3}\s+(?:issues? +)?`;
const REFERENCE = String.raw`(?:[\w./-]{0,200}#|GH-|https?://[^\s\x60]{1,400}/(?:issues|work_items)/)\d+`;
/** On GitLab, a list of issues to close may start with another tracker's keys. */
const OTHER_KEYS = String.raw`(?:[a-z]\w{1,20}-\d{1,9}[ ,]{1,3}(?:and )?){0,9}`;
const CLOSER = new RegExp(`(${KEYWORD})(${OTHER_KEYS}${REFERENCE})`, "gi");
const MENTION = /(?<![a-z\d])@\w(?:[\w./@-]*\w)?/gi;
const QUICK_ACTION = /^([ \t]*)(\/[a-z_]+)(?=\s|$)/gim;
/** What prose holds that is already safe (an escape, a code span, a URL), or a backtick that pairs with nothing. */
const VERBATIM = /\\[\\`]|(?<!`)(`+)(?!`)[^\n]*?(?<!`)\1(?!`)|https?:\/\/[^\s`<>|()[\]\\$]+|`+/g;
/** A dollar sign that may open maths, where backticks are not code. */
const MATHS = /\\?\$(?!\s)|(?<=\$)\$/g;

function inertProse(prose: string, withoutMaths = false): string {
  const wrapMentions = (text: string): string =>
    (withoutMaths ? text.replace(MATHS, "\\$") : text)
      .replace(/\\(?=@)/g, "")
      .replace(MENTION, (name, at: number, all: string) => {
        const before = at === 0 ? "\0" : "";
        return `${before}\`${name}\`${at + name.length === all.length ? "\0" : ""}`;
      });

  let result = "";
  let from = 0;
  for (const { 0: found, 1: ticks, index } of prose.matchAll(VERBATIM)) {
    const stray = !ticks && found.startsWith("`");
    result +=
      wrapMentions(prose.slice(from, index)) + (stray ? found.replaceAll("`", "\\`") : found);
    from = index + found.length;
  }

  // Two code spans that touch would merge, so the seams that were marked get a space where they meet a backtick.
  result = (result + wrapMentions(prose.slice(from)))
    .replace(/(?<=`)\0(?=`)/g, " ")
    .replaceAll("\0", "");
  result = result.replace(QUICK_ACTION, "$1`$2`");

  // In a block of HTML, backticks are not code.
  return result === prose ? prose : result.replace(/^([ \t>*+\d.)-]*)</gm, "$1\\<");
}

interface Block {
  /** The opening fence with its indent, for a code block. */
  fence?: string;
  lines: string[];
}

const indentOf = (line: string): number => line.search(/[^ ]|$/);

/** Where the text of the list item that holds this line starts, given that of the line before. 0 outside a list. */
function marginOf(line: string, before: number): number {
  const bullet = /^ *(?:[-*+]|\d{1,9}[.)]) (?=\S)/.exec(line)?.[0];
  if (bullet && indentOf(line) < before + 4) return bullet.length;
  return line.trim() && indentOf(line) < before ? 0 : before;
}

function splitAtFences(text: string): Block[] {
  const blocks: Block[] = [];
  let block: Block = { lines: [] };
  let margin = 0;

  for (const line of text.split("\n")) {
    if (block.fence === undefined) margin = marginOf(line, margin);
    // Further in, it is text, such as the tildes under a line of a Python traceback.
    const opener =
      indentOf(line) < margin + 4 ? /^( *(?:`{3,}(?=[^`]*$)|~{3,}))/.exec(line)?.[1] : undefined;

    if (block.fence === undefined && opener !== undefined) {
      blocks.push(block);
      block = { fence: opener, lines: [line] };
    } else if (block.fence !== undefined && closes(line, block.fence)) {
      blocks.push(block);
      block = { lines: [] };
    } else {
      block.lines.push(line);
    }
  }

  return [...blocks, block].filter(({ lines }) => lines.length > 0);
}

function closes(line: string, fence: string): boolean {
  const fenceOnly = /^ *(`+|~+)\s*$/.test(line);
  return fenceOnly && line.trim().startsWith(fence.trim()) && indentOf(line) < indentOf(fence) + 4;
}

/** Keeps every line inside the block, and off the margin where GitLab would read it as a quick action. */
function inertCode(fence: string, [opener, ...lines]: string[]): string {
  const indent = " ".repeat(indentOf(fence));
  const inside = lines.map((line) =>
    line && !line.startsWith(indent) ? indent + line.trimStart() : line,
  );
  return [opener, ...inside.map((line) => line.replace(/^\/[a-z_]+(?=\s|$)/i, " $&")), fence].join(
    "\n",
  );
}

/** GitLab looks for closing phrases in the raw text, code included, so the phrase itself is broken by a word joiner. */
export function breakClosers(text: string): string {
  return text.replace(CLOSER, "$1\u2060$2");
}

function inert(text: string): string {
  const hasMention = text.search(MENTION) >= 0;
  const blocks = splitAtFences(text).map(({ fence, lines }) => {
    if (fence) return inertCode(fence, lines);

    const prose = lines
      .join("\n")
      .split("\n\n")
      .map((paragraph) => inertProse(paragraph, hasMention))
      .join("\n\n");

    // A fence directly under a line of HTML would be part of that HTML.
    return /^ *</m.test(prose) && !prose.endsWith("\n") ? `${prose}\n` : prose;
  });

  return breakClosers(blocks.join("\n")).trimEnd();
}

/** Markdown that notifies nobody, closes nothing, runs no quick action and fits the services' limit. */
export function inertBody(markdown: string): string {
  const text = markdown.replace(/\r\n?/g, "\n").replaceAll("\0", "").trimEnd();
  let kept = Math.min(text.length, BODY_LIMIT);
  let body = inert(text.slice(0, kept));

  while (body.length > BODY_LIMIT) {
    kept = Math.floor((kept * BODY_LIMIT) / body.length) - 1;
    body = inert(text.slice(0, kept));
  }

  if (kept === text.length) return body;
  return `${body.replace(/\p{Cs}/gu, "")}\n\n_Cut here: ${text.length - kept} more characters did not fit._`;
}

export function inertTitle(title: string): string {
  const line = clip(oneLine(title), TITLE_LIMIT);
  for (let most = TITLE_LIMIT; ; most -= 10) {
    const safe = breakClosers(inertProse(clip(line, most)));
    if (safe.length <= TITLE_LIMIT) return safe.replace(/\p{Cs}/gu, "");
  }
}
