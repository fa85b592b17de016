import {
  isPlaceholder,
  isQuantity,
  looksRandom,
  mixesLettersAndDigits,
} from "./credential-values.ts";
import type { TextSpan } from "./spans.ts";

/**
 * The last word of a name, then an operator. Starting at that word, and not at the start of the
 * name, lets the search skip through text that has none.
 */
const NAME_END =
  /(pass(?:word|wd|phrase)?|pwd|secret|token|key(?:_base)?|credentials?|auth|sig(?:nature)?)(?:\\?["']\]?)?([ \t]{0,20}(?:=>|:=|=(?![=~])|:(?=[ \t"'\\]))[ \t]{0,20})/gi;
const QUOTED_VALUE = /\\"([^"\\\r\n]*)\\"|"((?:[^"\\\r\n]|\\.){0,2000})"|'([^'\r\n]{0,2000})'/y;
// No `\s` here: a log is read as Latin-1, where a byte of a UTF-8 letter may count as a space.
const BARE_VALUE = /(?:[^ \t\r\n"'`\\;&|]|&(?!&|[\w.-]{1,40}=)){1,4000}/y;
/** A call, an index or a member, or a run of minified code. */
const EXPRESSION =
  /^[!~+-]*[A-Za-z_$][\w$]*(?:[([<]|\??\.[A-Za-z_#]|::|\?\?)|\}[a-z]|,[\w$]+[.=]|^![01]/;
/** How much of the line before and after is read to tell code from data. */
const CONTEXT = 80;

const PASSWORD_NAME =
  /(?:password|passwd|passphrase|secret|[_.-]pwd|(?:api|secret|access|account)[_-]?key|key_base)$/i;
/** These are a password in `DB_PASS` and `;Pwd=`, but not in `first_pass` or the shell's `PWD`. */
const SHORT_PASSWORD_NAME =
  /(?:^Pwd|(?<!SHOULD|MUST|FIRST|SECOND|LAST)_PASS|(?:db|smtp)_?[pP]ass)$/;
const TOKEN_NAME = /(?:token|(?:private|signing|encryption|master|license)[_-]?key)$/i;
/** "token" also means a lexer's token, a position in a listing or a way to cancel. */
const OTHER_TOKEN =
  /(?:page|next|continuation|cancel\w*|publickey|[be]os|pad|unk|expected)[_ -]?token$/i;

/**
 * How strongly a name says that its value is a credential. `vague` names, such as `STRIPE_KEY` and
 * `sig`, count only with a value that looks generated.
 */
type NameKind = "password" | "token" | "vague";

interface Assignment {
  /** The text on the line before the name, and after the value. */
  before: string;
  after: string;
  name: string;
  /** With the spaces around it. */
  operator: string;
  value: string;
  isQuoted: boolean;
}

function kindOf({ before, name }: Assignment): NameKind | undefined {
  if (PASSWORD_NAME.test(name) || SHORT_PASSWORD_NAME.test(name)) return "password";
  if (TOKEN_NAME.test(name)) return OTHER_TOKEN.test(before + name) ? undefined : "token";
  if (/(?:public|cache|pub)[_-]?key$/i.test(name)) return undefined;

  const isVague = /[?&]$/.test(before) || /_KEY$|(?:auth|credentials?)$/i.test(name);
  return isVague ? "vague" : undefined;
}

/** `NAME=value`, `--name=value` or `?name=value`, whose value is data and cannot be code. */
function isSetting({ before, name, operator }: Assignment): boolean {
  if (operator !== "=") return false;
  return /^(?:[A-Z\d_]+$|--?\w)/.test(name) || /(?:\?|(?<!&)&|\/:)$/.test(before);
}

function isQuotedCredential({ before, name, value }: Assignment, kind: NameKind): boolean {
  const isTernaryBranch = /\? ?["']?$/.test(before);
  if (isTernaryBranch || /[ \t]/.test(value)) return false;
  if (mixesLettersAndDigits(value)) return true;

  // A label or a field's name, as in `password: "newPassword"`, repeats the name's last word.
  const isLabel = value.toLowerCase().includes(name.slice(-3).toLowerCase());
  return kind === "password" && !isLabel;
}

function isBareCredential(assignment: Assignment, kind: NameKind): boolean {
  const { before, after, name, operator, value } = assignment;
  if (EXPRESSION.test(value)) return false;
  if (looksRandom(value)) return true;

  const isInCode = /(?:\b(?:const|let|var|val|final) |[(,] ?)$/.test(before) || /^[,)]/.test(after);
  const endsLine = /^(?:["']|\\[nr"]|[ \t]*$|[ \t]+#)/.test(after);
  const isVariable = /^[a-z_]*(?:pass|secret|token|key)[a-z_]*\d?$/i.test(value);

  if (operator === "=") {
    if (mixesLettersAndDigits(value)) return !(isInCode && isVariable);
    const isMember = name.includes(".") && !endsLine;
    return kind === "password" && !isInCode && !isMember && !name.endsWith(value);
  }

  // What is left is `name: value` or `name = value`. In YAML, INI and headers nothing follows it.
  if (isInCode || !endsLine || /^(?:Big)?(?:Ui|I)nt\d+Array$/.test(value)) return false;
  if (mixesLettersAndDigits(value)) return true;

  const isYamlPassword = /^[ \t-]*$/.test(before) && /password: /i.test(name + operator);
  return isYamlPassword && !isVariable && /^(?:[a-z]{8,}|\d+)$/.test(value);
}

function isCredential(assignment: Assignment): boolean {
  const { operator, value, isQuoted } = assignment;
  const kind = kindOf(assignment);
  if (!kind || isPlaceholder(value) || isQuantity(value)) return false;
  if (kind === "vague") return looksRandom(value) && !value.includes("(");
  if (isSetting(assignment)) return true;
  if (isQuoted) return isQuotedCredential(assignment, kind);

  return !/=>|:=/.test(operator) && isBareCredential(assignment, kind);
}

/** The value that starts at an offset, without its quotes or the punctuation that follows it. */
export function valueAt(text: string, at: number): (TextSpan & { isQuoted: boolean }) | undefined {
  QUOTED_VALUE.lastIndex = at;
  const quoted = QUOTED_VALUE.exec(text);
  if (quoted) {
    const quoteLength = quoted[1] === undefined ? 1 : 2;
    return { start: at + quoteLength, end: QUOTED_VALUE.lastIndex - quoteLength, isQuoted: true };
  }

  BARE_VALUE.lastIndex = at;
  if (!BARE_VALUE.test(text)) return undefined;

  let end = BARE_VALUE.lastIndex;
  while (end > at && ",.:)]}>".includes(text.charAt(end - 1))) end--;
  return { start: at, end, isQuoted: false };
}

/** Splits the text before an offset into the name that ends there and the line before that name. */
function nameBefore(text: string, end: number): Pick<Assignment, "before" | "name"> {
  const earliest = Math.max(0, end - CONTEXT);
  let start = end;
  while (start > earliest && /[\w.-]/.test(text.charAt(start - 1))) start--;
  // In a quoted string, the `n` of a written `\n` is not part of the name.
  if (text.charAt(start - 1) === "\\") start++;

  const before = text.slice(earliest, start);
  return { before: before.slice(before.lastIndexOf("\n") + 1), name: text.slice(start, end) };
}

/** Credentials that are given to a name: in the environment, a flag, a query, data or code. */
export function assignedCredentials(text: string): TextSpan[] {
  const spans: TextSpan[] = [];
  let searched = 0;

  for (const { 0: head, 1: word = "", 2: operator = "", index } of text.matchAll(NAME_END)) {
    const span = index >= searched && valueAt(text, index + head.length);
    if (!span) continue;

    const { start, end, isQuoted } = span;
    const { before, name } = nameBefore(text, index + word.length);
    const [after = ""] = text.slice(end, end + CONTEXT).split(/[\r\n]/, 1);
    const value = text.slice(start, end);
    if (isCredential({ before, after, name, operator, value, isQuoted })) {
      spans.push({ start, end });
      searched = end;
    } else if (value.length > CONTEXT && !isQuoted) {
      // Reading a long value again for each name inside it would take too long.
      searched = end - CONTEXT;
    }
  }

  return spans;
}
