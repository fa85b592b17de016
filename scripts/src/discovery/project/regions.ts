import type { Language } from "./file-kinds.ts";

export type Region = "code" | "comment" | "string";

const SLASH_COMMENT = String.raw`\/\/.*|\/\*[^]*?(?:\*\/|$)`;
const HASH_COMMENT = String.raw`(?<![$\{\\])#(?![\[\{]).*`;
const DOUBLE = String.raw`"(?:[^"\\\n]|\\[^])*"`;
const SINGLE = String.raw`'(?:[^'\\\n]|\\[^])*'`;
const TRIPLE = `"""[^]*?"""|'''[^]*?'''`;
const CHARACTER = String.raw`'(?:[^'\\\n]|\\.)'`;
const JS_REGEX = String.raw`\/(?<=(?:[(,=:[!&|?;]|=>|return)\s{0,40}\/)(?:[^/\\\n[]|\\.|\[(?:[^\]\\\n]|\\.)*\])+\/`;

/** Group 1 is a comment, group 2 a string. */
function lexer(comment: string, strings: string[], more = ""): RegExp {
  return new RegExp(`(${comment})|(${strings.join("|")})${more}`, "g");
}

const JS_STRINGS = [DOUBLE, SINGLE, JS_REGEX];
const C_LIKE = lexer(SLASH_COMMENT, [TRIPLE, DOUBLE, SINGLE]);
const SCRIPT = lexer(HASH_COMMENT, [TRIPLE, DOUBLE, SINGLE]);
const JS_COMMENT = `${SLASH_COMMENT}|<!--[^]*?(?:-->|$)`;
const LEXERS: Record<Language, RegExp> = {
  js: lexer(JS_COMMENT, JS_STRINGS, "|`"),
  go: lexer(SLASH_COMMENT, [DOUBLE, CHARACTER, "`[^`]*`"]),
  rust: lexer(SLASH_COMMENT, [
    String.raw`\br(#*)"[^]*?"\3`,
    String.raw`"(?:[^"\\]|\\[^])*"`,
    CHARACTER,
  ]),
  php: lexer(`${SLASH_COMMENT}|${HASH_COMMENT}`, [DOUBLE, SINGLE]),
  python: lexer("#.*", [TRIPLE, DOUBLE, SINGLE]),
  jvm: C_LIKE,
  csharp: C_LIKE,
  c: C_LIKE,
  swift: C_LIKE,
  ruby: SCRIPT,
  elixir: SCRIPT,
  shell: SCRIPT,
};
const JS_IN_PLACEHOLDER = lexer(JS_COMMENT, JS_STRINGS, "|[`{}]");
const TEMPLATE_END = /\\.|`|\$\{/gs;

/** The length of the run of items that hold at the start of a sorted list, by binary search. */
export function countUpTo<Item>(items: readonly Item[], holds: (item: Item) => boolean): number {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (holds(items[middle] as Item)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Tells code from comments and strings. It reads only as far as it is asked, so a file's imports cost little. */
export class Regions {
  private readonly spans: { start: number; end: number; region: Region }[] = [];
  /** The open braces inside template placeholders; true for one that opened a placeholder. */
  private readonly braces: boolean[] = [];
  private readTo = 0;

  constructor(
    private readonly text: string,
    private readonly language: Language,
  ) {}

  at(index: number): Region {
    while (this.readTo <= index && this.readTo < this.text.length) this.readToken();
    const span = this.spans[countUpTo(this.spans, ({ end }) => end <= index)];
    return span && span.start <= index ? span.region : "code";
  }

  private readToken(): void {
    const pattern = this.braces.length > 0 ? JS_IN_PLACEHOLDER : LEXERS[this.language];
    pattern.lastIndex = this.readTo;
    const token = pattern.exec(this.text);
    this.readTo = token ? pattern.lastIndex : this.text.length;
    if (!token) return;

    const region = token[1] ? "comment" : token[2] && "string";
    if (region) this.spans.push({ start: token.index, end: this.readTo, region });
    else if (token[0] === "{") this.braces.push(false);
    else if (token[0] === "`" || this.braces.pop()) this.readTemplateText(token.index);
  }

  private readTemplateText(start: number): void {
    TEMPLATE_END.lastIndex = this.readTo;
    let end = TEMPLATE_END.exec(this.text);
    while (end?.[0].startsWith("\\")) end = TEMPLATE_END.exec(this.text);
    if (end?.[0] === "${") this.braces.push(true);
    this.readTo = end ? TEMPLATE_END.lastIndex : this.text.length;
    this.spans.push({ start, end: this.readTo, region: "string" });
  }
}
