import { clip } from "../text/phrases.ts";
import { findCredentials } from "./find-credentials.ts";
import { rulesThatMayMatch } from "./secret-hints.ts";
import { maskSpans, spansMatching, type TextSpan } from "./spans.ts";

const LONGEST = 500;
const NAME = String.raw`(?:pass(?:word|wd|phrase)?|pwd|secret|token|key|credentials?|auth|signature|sig)(?:[_-][\w-]{0,40})?`;
const VALUE = String.raw`(?<secret>"[^"]*"?|'[^']*'?|[^\s"'&;|]+)`;

/**
 * Rules that are too eager for source code and test output. A logged command may go to a webhook
 * and is never run again, so masking too much of it does no harm.
 */
const looseRules = (): RegExp[] => [
  /-----BEGIN [A-Z ]*PRIVATE KEY(?<secret>[\s\S]*)/g,
  /(?:authorization|cookie)["']?: *(?<secret>[^"'\n]+)/gi,
  /\bbearer +(?<secret>[^\s"']+)/gi,
  /:\/\/(?<secret>[^\s/]+)(?=@)/g,
  new RegExp(String.raw`${NAME}\\?["']? ?[=:] ?\\?${VALUE}`, "gi"),
  new RegExp(
    String.raw`(?:\s--[\w-]{0,40}${NAME} +|\b(?:password|identified by|\w*_(?:key|token|secret)) +)${VALUE}`,
    "gi",
  ),
  new RegExp(String.raw`\s(?:-u ?|--user[ =])(?=\S+:)${VALUE}`, "g"),
  new RegExp(
    String.raw`(?:\b(?:mysql\w*|mariadb|mongo\w*|sshpass|login)\b[^;|&\n]*?\s-p ?|\bredis-cli\b[^;|&\n]*?\s-a )${VALUE}`,
    "g",
  ),
];

/** Every loose rule needs one of these. Most commands have none, so no rule has to be compiled. */
const CUES =
  "pass pwd secret token key credential auth sig cookie bearer identified :// -u -p redis-cli".split(
    " ",
  );
const SHORTEST_TOKEN = 12;

/** secretlint is asynchronous and slow to load, so any word with one of its hints is masked. */
const mayBeToken = (word: string): boolean =>
  word.length >= SHORTEST_TOKEN &&
  (/eyJ[\w-]+\.[\w-]+\./.test(word) || rulesThatMayMatch(word).length > 0);

/** Replaces spans with filler of the same length, so that offsets stay valid. */
function blankOut(text: string, spans: readonly TextSpan[]): string {
  return spans.reduce(
    (rest, { start, end }) => rest.slice(0, start) + "#".repeat(end - start) + rest.slice(end),
    text,
  );
}

/** The start of a command or path, with whatever may be a credential masked. */
export function maskCommand(text: string): string {
  // Read past the final cut, so that a token that begins before it is still seen whole.
  const start = text.slice(0, LONGEST * 4);
  const lower = start.toLowerCase();
  const rules = CUES.some((cue) => lower.includes(cue)) ? looseRules() : [];

  const spans = findCredentials(start);
  let rest = start;
  for (const rule of rules) {
    // A value that one rule has taken must not be read as a name by the next, hiding a real one.
    const found = spansMatching(rest, rule);
    spans.push(...found);
    rest = blankOut(rest, found);
  }
  spans.push(...spansMatching(rest, /[^\s"']+/g, mayBeToken));

  return clip(maskSpans(start, spans), LONGEST);
}
