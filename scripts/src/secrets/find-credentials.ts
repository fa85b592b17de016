// The rules that find a credential by where it stands, whatever its shape. Every masker uses them,
// on source code and test output too, so a rule belongs here only if it is nearly always right.
import { ANSI_ESCAPE } from "../text/ansi.ts";
import { assignedCredentials, valueAt } from "./assignments.ts";
import { isPlaceholder, isPlainWord, isQuantity, looksRandom } from "./credential-values.ts";
import { mergeSpans, spansMatching, type TextSpan } from "./spans.ts";

/** Every rule needs one of these on its line, so other lines cost a single search. */
const CUE =
  /pass(?:w|ph|[\\"':=]| =)|_pass\b|pwd|secret|token|key|credential|auth|sig(?:nature)?=|bearer|:\/\/|eyJ|mysql|mariadb|mongo|sshpass|login |redis-cli|curl /gi;
const NEARBY = 500;

/** A key's first line and its body, even if a tool has cut it short or indented its lines. */
export const PRIVATE_KEY_BODY =
  /-----BEGIN [A-Z ]{0,10}PRIVATE KEY-----(?:[\s\S]{1,40}?[A-Za-z\d+/]{60,}={0,2})+/g;
/** The same, with the headers of an encrypted key and with the short last line, where present. */
const PRIVATE_KEY =
  /-----BEGIN [A-Z ]{0,10}PRIVATE KEY-----(?:[\s\S]{1,80}?DEK-Info: [\w,-]{1,80})?(?:[\s\S]{1,40}?[A-Za-z\d+/]{60,}={0,2})+(?:[\s\S]{0,140}?-----END [A-Z ]{0,10}PRIVATE KEY-----)?/g;
const JSON_WEB_TOKEN = /eyJ(?<![\w-]eyJ)[\w-]{8,}\.eyJ[\w-]{8,}\.[\w-]*/g;
const URL_USERINFO = /:\/\/(?<secret>[^ \t\r\n/"'`<>\\]{1,1000})(?=@)/g;

/** A pattern that ends where a credential starts, and a test of the value that is found there. */
interface PrefixRule {
  prefix: RegExp;
  accept(value: string): boolean;
}

/** What follows "Bearer" or the name of a flag in a sentence about it. */
const PROSE =
  /^(?:is|are|was|to|or|and|of|for|with|in|on|if|as|not|must|can|will|auth[a-z]*|(?:option|flag|argument|value|header|scheme|token|credential|prefix)s?)$/i;
/** The rest of a command, up to one of its options. */
const ARGUMENTS = String.raw`(?: [^;|&\r\n]{0,200}?)? `;

const PREFIX_RULES: PrefixRule[] = [
  {
    prefix: /authorization\\?["']?\]? ?[:=] ?\\?["'`]?(?:basic|bearer|token|negotiate|apikey) +/gi,
    accept: (value) => !PROSE.test(value),
  },
  { prefix: /authorization\\?["']?\]? ?[:=] ?/gi, accept: looksRandom },
  {
    prefix: /\bbearer (?![\\"']|\w+=\\?")/gi,
    accept: (value) => /^[\w.~+/-]+=*$/.test(value) && !isPlainWord(value) && value !== "JWT",
  },
  {
    // Even a plain word is a token where no sentence goes on after it.
    prefix: /(?:\bBearer|--token) (?=[a-z][a-z-]{1,19}(?:["'\r\n]|$))/g,
    accept: (value) => !PROSE.test(value),
  },
  {
    prefix:
      /--(?<![\w-]--)(?!no-)(?:[a-z]{1,20}-){0,3}(?:password|passwd|passphrase|secret) (?!-)/g,
    accept: (value) => !PROSE.test(value) && !/^[A-Z]+$|^id=/.test(value),
  },
  {
    prefix: /--(?<![\w-]--)(?!no-)(?:[a-z]{1,20}-){0,3}(?:token|(?:api|secret|access)-?key) (?!-)/g,
    accept: (value) => !isPlainWord(value) && !/^[A-Z]+$/.test(value) && !isQuantity(value),
  },
  {
    // MySQL's clients take a password only with no space after the -p.
    prefix: new RegExp(String.raw`\b(?:mysql[a-z]{0,6}|mariadb(?:-[a-z]+)?)${ARGUMENTS}-p`, "g"),
    accept: (value) => !/^(?:\d+:\d+|rint0?|ath|erm|rune)$/.test(value),
  },
  {
    prefix: new RegExp(
      String.raw`\b(?:sshpass -p ?|(?:mongo(?:sh|dump|restore|import|export)?|(?:docker|podman|az|oc|registry) login)${ARGUMENTS}-p |redis-cli${ARGUMENTS}-a )(?!-)`,
      "g",
    ),
    accept: (value) => !/^\d+:\d+$/.test(value),
  },
  {
    prefix: new RegExp(String.raw`\bcurl${ARGUMENTS}(?:-u ?|--user[ =])`, "g"),
    accept: hasPassword,
  },
];

/** Whether `user:password` has a real password, or a token in the place of the user. */
function hasPassword(userinfo: string): boolean {
  const [user = "", ...rest] = userinfo.split(":");
  return looksRandom(user) || !isPlaceholder(rest.join(":"));
}

function isSecretUserinfo(userinfo: string): boolean {
  // In `http://host:80?to=a@b`, the @ belongs to the query.
  const isHost = /^[\w.-]+(?::\d+)?[?#,]/.test(userinfo);
  return !isHost && hasPassword(userinfo);
}

function spansAfterPrefix(text: string, { prefix, accept }: PrefixRule): TextSpan[] {
  const spans: TextSpan[] = [];
  let searched = 0;

  for (const { 0: head, index } of text.matchAll(prefix)) {
    const span = index >= searched && valueAt(text, index + head.length);
    if (!span) continue;

    const value = text.slice(span.start, span.end);
    if (!isPlaceholder(value) && accept(value)) spans.push(span);
    if (!span.isQuoted) searched = span.end;
  }

  return spans;
}

function findInPlainText(text: string): TextSpan[] {
  return mergeSpans([
    ...assignedCredentials(text),
    ...PREFIX_RULES.flatMap((rule) => spansAfterPrefix(text, rule)),
    ...spansMatching(text, URL_USERINFO, isSecretUserinfo),
    ...spansMatching(text, JSON_WEB_TOKEN),
  ]);
}

/** Turns ordered spans in a text without its colour codes into spans in the text with them. */
function restoreOffsets(coloured: string, spans: TextSpan[]): TextSpan[] {
  const codes = coloured.matchAll(ANSI_ESCAPE);
  let code = codes.next().value;
  let skipped = 0;

  const restore = (offset: number): number => {
    while (code && code.index <= offset + skipped) {
      skipped += code[0].length;
      code = codes.next().value;
    }
    return offset + skipped;
  };

  return spans.map(({ start, end }) => ({ start: restore(start), end: restore(end - 1) + 1 }));
}

function findInLines(lines: string): TextSpan[] {
  // A tool may colour a name and its value differently.
  const plain = lines.replace(ANSI_ESCAPE, "");
  const spans = findInPlainText(plain);
  return plain.length === lines.length ? spans : restoreOffsets(lines, spans);
}

/** The lines that hold a cue. Those near each other are joined, since each search has a set-up. */
function linesWithCues(text: string): TextSpan[] {
  const regions: TextSpan[] = [];
  CUE.lastIndex = 0;

  for (let cue = CUE.exec(text); cue; cue = CUE.exec(text)) {
    const start = text.lastIndexOf("\n", cue.index) + 1;
    const lineEnd = text.indexOf("\n", cue.index);
    const end = lineEnd < 0 ? text.length : lineEnd;

    const last = regions.at(-1);
    if (last && start - last.end < NEARBY) last.end = end;
    else regions.push({ start, end });
    CUE.lastIndex = end;
  }

  return regions;
}

/** The credentials in a text. It takes time in proportion to the text's length. */
export function findCredentials(text: string): TextSpan[] {
  const regions = linesWithCues(text);
  if (regions.length === 0) return [];

  const spans = spansMatching(text, PRIVATE_KEY);
  for (const region of regions) {
    for (const { start, end } of findInLines(text.slice(region.start, region.end))) {
      spans.push({ start: region.start + start, end: region.start + end });
    }
  }
  return spans;
}
