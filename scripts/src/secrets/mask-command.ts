import { clip } from "../text/phrases.ts";
import { rulesThatMayMatch } from "./secret-hints.ts";

// secretlint is asynchronous and slow to load, so its hints alone decide here. They err on the side of masking.

const MASK = "[secret]";
const LONGEST = 500;
const NAME = String.raw`(?:pass(?:word|wd|phrase)?|pwd|secret|token|key|credentials?|auth|signature|sig)(?:[_-][\w-]{0,40})?`;
const VALUE = String.raw`(?:"[^"]*"?|'[^']*'?|[^\s"'&;|]+)`;

/** Each keeps its first group and loses the rest. */
const byPosition = (): RegExp[] => [
  /(-----BEGIN [A-Z ]*PRIVATE KEY)[\s\S]*/g,
  /((?:authorization|cookie)["']?: *)[^"'\n]+/gi,
  /(\bbearer +)[^\s"']+/gi,
  /(:\/\/)[^\s/]+(?=@)/g,
  new RegExp(String.raw`(${NAME}\\?["']? ?[=:] ?\\?)${VALUE}`, "gi"),
  new RegExp(
    String.raw`(\s--[\w-]{0,40}${NAME} +|\b(?:password|identified by|\w*_(?:key|token|secret)) +)${VALUE}`,
    "gi",
  ),
  new RegExp(String.raw`(\s(?:-u ?|--user[ =]))(?=\S+:)${VALUE}`, "g"),
  new RegExp(
    String.raw`(\b(?:mysql\w*|mariadb|mongo\w*|sshpass|login)\b[^;|&\n]*?\s-p ?|\bredis-cli\b[^;|&\n]*?\s-a )${VALUE}`,
    "g",
  ),
];

/** Every pattern needs one of these. Most commands have none, and a refusal need not wait for the patterns to compile. */
const CUES =
  "pass pwd secret token key credential auth sig cookie bearer identified :// -u -p redis-cli".split(
    " ",
  );
const SHORTEST_TOKEN = 12;

const isToken = (word: string): boolean =>
  word.length >= SHORTEST_TOKEN &&
  (/eyJ[\w-]+\.[\w-]+\./.test(word) || rulesThatMayMatch(word).length > 0);

/** The start of a command or path, with whatever looks like a credential taken out. */
export function maskCommand(text: string): string {
  // Cut late, so that a token that begins before the cut is still seen whole.
  const start = text.slice(0, LONGEST * 4);
  const lower = start.toLowerCase();
  const patterns = CUES.some((cue) => lower.includes(cue)) ? byPosition() : [];
  const masked = patterns.reduce((rest, pattern) => rest.replace(pattern, `$1${MASK}`), start);

  return clip(
    masked.replace(/[^\s"']+/g, (word) => (isToken(word) ? MASK : word)),
    LONGEST,
  );
}
