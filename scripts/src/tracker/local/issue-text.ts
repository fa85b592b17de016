import { unformatted } from "../../text/markdown.ts";
import { renderedFences } from "../../text/parse-markdown.ts";
import type { Comment } from "../types.ts";

/** The part of an issue file under its frontmatter. */
export interface IssueText {
  body: string;
  comments: Comment[];
  /** The markers of the status changes that have been made, so that none is made twice. */
  markers: string[];
}

// The file is structured by HTML comments. One in the issue's own text that looks like them gets a
// backslash when stored, and loses it when read.
const TO_ESCAPE = /<!--(?=\\*\s*(?:prettier-ignore|markdownlint-disable|wavegate-))/g;
const TO_UNESCAPE = /<!--\\(?=\\*\s*(?:prettier-ignore|markdownlint-disable|wavegate-))/g;
const WRAPPER = /^<!-- (?:markdownlint-disable|prettier-ignore-(?:start|end)) -->[ \t]*$\n?/gm;
const COMMENT_HEAD = /^<!-- wavegate-comment: (\S+) -->[ \t]*\n+(?:## Comment\b.*\n?)?/m;
const CHANGE = /^<!-- wavegate-change: (\w+) -->[ \t]*$\n?/gm;
const SEAL = /^<!-- wavegate-seal$[\s\S]*?-->$\n?/gm;

const trimLines = (text: string): string => text.replace(/^\s*\n/, "").trimEnd();

/** The text without the code blocks that every Markdown dialect agrees on. */
function withoutPlainFences(text: string): string {
  const lines = text.split("\n");
  for (const { start, end, closed, marker, code } of renderedFences(text)) {
    const opensPlainly = !lines[start - 1] && /^`+[\w+-]*$/.test(lines[start] ?? "");
    const closesPlainly = closed && lines[end - 1] === marker;
    const hasInnerFence = code.some((line) => line.trimStart().startsWith(marker));
    if (opensPlainly && closesPlainly && !hasInnerFence) lines.fill("code", start, end);
  }
  return lines.join("\n");
}

/**
 * Whether no code, HTML, maths or template block can run on past the text. This is stricter than
 * CommonMark on purpose: formatters and site generators read the file too, and a needless seal
 * does no harm.
 */
function isSelfContained(text: string): boolean {
  const prose = withoutPlainFences(text).replace(/^<!-- [\w :-]+ -->$/gm, "");
  return !/```|~~~|\$\$|<[!?]|<(?:pre|script|style|textarea)|\{[{%]/i.test(prose);
}

/**
 * A "seal" closes any code, maths, HTML or template block that the text left open, so that the
 * block cannot swallow the rest of the file. If none is open, it renders as one invisible comment.
 */
function seal(text: string): string {
  const longest = (runs: RegExp): string =>
    (text.match(runs) ?? []).reduce((a, b) => (b.length > a.length ? b : a), "");
  const fences = [/`{3,}/g, /~{3,}/g, /\${2,}/g].map(longest).filter(Boolean);
  const closers = fences.map((fence) => `${fence}\n<!--\n`).join("");
  return `<!-- wavegate-seal\n${closers}</pre></script></style></textarea> ?> ]]> }} %} -->`;
}

function toStored(text: string): string {
  const escaped = trimLines(text.replace(/\r\n?/g, "\n").replaceAll("\0", "")).replace(
    TO_ESCAPE,
    "<!--\\",
  );
  return isSelfContained(escaped) ? escaped : `${escaped}\n\n${seal(escaped)}`;
}

export function renderIssueText({ body, comments, markers }: IssueText): string {
  const sections = comments.map(({ created_at, body }) => {
    const time = created_at.slice(0, 16).replace("T", " ");
    return `<!-- wavegate-comment: ${created_at} -->\n\n## Comment of ${time} UTC\n\n${toStored(body)}`;
  });
  const changes = markers
    .map((marker) => marker.replace("wavegate:", "wavegate-change:"))
    .join("\n");
  const text = [toStored(body), ...sections, changes].filter(Boolean).join("\n\n");

  // Wrap a placeholder and swap it afterwards: `unformatted` trims, which would take the
  // indentation from a first line of code.
  return unformatted("text").replace("text", () => text);
}

export function parseIssueText(text: string): IssueText {
  const markers = [...text.matchAll(CHANGE)].map(([, hash]) => `<!-- wavegate: ${hash} -->`);
  const [body = "", ...rest] = text
    .replace(WRAPPER, "")
    .replace(CHANGE, "")
    .replace(SEAL, "")
    .split(COMMENT_HEAD)
    .map((part) => trimLines(part).replace(TO_UNESCAPE, "<!--"));

  // Splitting at COMMENT_HEAD leaves each comment's time and then its body.
  const comments: Comment[] = [];
  for (let at = 0; at < rest.length; at += 2) {
    comments.push({ author: null, created_at: rest[at] ?? "", body: rest[at + 1] ?? "" });
  }

  return { body, comments, markers };
}
