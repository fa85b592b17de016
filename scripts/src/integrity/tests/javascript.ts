import { argumentsAt, argumentTexts, pastBracket, type Span } from "../brackets.ts";
import type { SourceFile } from "../source-file.ts";
import {
  type Declaration,
  type Dialect,
  type Marker,
  type ParsedAssertion,
  skipsIn,
} from "./dialect.ts";

/** The start of a test or suite. Groups: an `x` or `f` prefix, the function, and its modifiers. */
const CALL =
  /(?<![\w$.])(?:([xf]?)(describe|suite|context|it|test|specify)|(?:\w?t|tap)\.test)((?:\s*\.\s*\w+)*)\s*(?=[(`<])/g;
const MODIFIER =
  /^(?:only|skip|todo|fixme|fails?|failing|skipIf|runIf|if|each|for|concurrent|sequential|serial|parallel|describe|prop)$/;
const TAKES_ARGUMENTS = /\b(?:each|for|skipIf|runIf|if|prop)$/;
const SKIP_CALL =
  /\b(?:this|t|ctx|context|test)\.(?:skip|todo|fixme)\(|(?<![\w$.])(?:skip|pending)\(\)/g;
/**
 * The start of an assertion: `expect`, `assert`, the `t.*` of tap and AVA, Chai's `.should`, or a
 * bare function such as `equal(` at the start of a statement.
 */
const ASSERTION =
  /(?<![\w$.]|function )(?:(?:\w?t\.)?(?:assert|expect)\w*(?:\.\w+)*|\w?t\.(?:ok|notOk|is|not|true|false|truthy|falsy|like|same|match|regex|error|ifError|snapshot|rejects|\w*(?:[eE]quals?|[tT]hrows?)\w*))(?:<[\s\S]{0,500}?>)?\s*\(|\.should\b|\b(?:ok|is|same|match|throws|rejects|equal|(?:deep|strict|not)\w*Equal)\((?<=(?:^|[;{]|await)\s{0,80}\w+\()/gm;
const CHAIN_LINK = /\s*\.\s*(\w+)(?:<[^()]*>)?(\()?/y;
/** A `catch` that does nothing but log or return. */
const SILENT_CATCH = /^\s*catch\s*(?:\([^)]*\))?\s*\{\s*(?:console\.\w+\(.*\);?\s*|return;?\s*)?\}/;

interface Call extends Declaration {
  isSuite: boolean;
}

/**
 * Skips `.each(table)` and the like, to find the bracket that holds the title. Also returns the
 * whole chain of modifiers.
 */
function titleBracket(code: string, from: number, chain: string): { open: number; chain: string } {
  const open = code[from] === "<" ? code.indexOf("(", from) : from;
  if (open < 0 || !TAKES_ARGUMENTS.test(chain)) return { open, chain };

  const end = code[open] === "`" ? code.indexOf("`", open + 1) + 1 : pastBracket(code, open);
  const [more = ""] = /^(?:\s*\.\w+)*\s*/.exec(code.slice(end, end + 100)) ?? [];
  if (end <= open || !more.trim()) return { open: end + more.length, chain };
  return titleBracket(code, end + more.length, chain + more.trim());
}

function markersOf(words: string[], options: string, offset: number, owner: string): Marker[] {
  const has = (...names: string[]): boolean => names.some((name) => words.includes(name));
  const [, skip] = /\b(?:skip|todo)\s*:\s*(?!false\b)(\S+)/.exec(options) ?? [];
  const always = has("x", "skip", "fixme") || /^(?:true|["'])/.test(skip ?? "");

  const markers: Marker[] = [];
  if (always || skip || has("todo", "skipIf", "runIf", "if", "fail", "fails", "failing")) {
    markers.push({ kind: "test-skipped", offset, owner, conditional: !always });
  }

  if (has("f", "only") || /\bonly\s*:\s*true/.test(options)) {
    markers.push({ kind: "test-focused", offset, owner, conditional: false });
  }
  return markers;
}

function callAt(
  { code, uncommented }: SourceFile,
  match: RegExpExecArray,
  parent: Call | undefined,
): Call | undefined {
  const { open, chain } = titleBracket(code, match.index + match[0].length, match[3] ?? "");
  const modifiers: string[] = chain.match(/\w+/g) ?? [];
  if (code[open] !== "(" || !modifiers.every((word) => MODIFIER.test(word))) return undefined;

  const [first, ...rest] = argumentsAt(code, open);
  const textOf = ({ start, end }: Span): string => uncommented.slice(start, end).trim();
  if (!first || (rest.length === 0 && !/^["'`]/.test(textOf(first)))) return undefined;
  // Playwright's `test.skip(condition, reason)` declares nothing.
  if (rest.length === 1 && rest[0] && /^["'`]/.test(textOf(rest[0]))) return undefined;

  const name = textOf(first)
    .replace(/^["'`]|["'`]$|\\/g, "")
    .replace(/\s+/g, " ");
  const title = parent ? `${parent.title} > ${name}` : name;
  const options = rest.map(textOf).find((text) => text.startsWith("{")) ?? "";

  // A test with no function is pending.
  const words = [match[1] ?? "", ...modifiers, rest.length === 0 ? "todo" : ""];
  const span = { start: first.end, end: rest.at(-1)?.end ?? first.end };
  const markers = [...(parent?.markers ?? []), ...markersOf(words, options, match.index, title)];
  const isSuite = /describe|suite|context/.test(match[0]);
  return { name, title, offset: match.index, ...span, markers, isSuite };
}

function tests(source: SourceFile): Declaration[] {
  const calls: Call[] = [];
  const enclosing: Call[] = [];
  for (const match of source.code.matchAll(CALL)) {
    while ((enclosing.at(-1)?.end ?? Number.POSITIVE_INFINITY) < match.index) enclosing.pop();
    const parent = enclosing.at(-1);
    const call = callAt(source, match, parent);
    if (!call) continue;
    calls.push(call);
    enclosing.push(call);
  }

  return calls
    .filter(({ isSuite }) => !isSuite)
    .map((test) => ({
      ...test,
      markers: [...test.markers, ...skipsIn(source.code, test, SKIP_CALL, test.title)],
    }));
}

/** Follows a chain such as `.not.toBe(1)` from an offset: its words, its arguments and its end. */
function readChain(
  source: SourceFile,
  from: number,
): { words: string[]; operands: string[]; end: number } {
  const { code } = source;
  const words: string[] = [];
  const operands: string[] = [];
  let end = from;

  for (;;) {
    CHAIN_LINK.lastIndex = end;
    const [, word, isCalled] = CHAIN_LINK.exec(code) ?? [];
    if (!word) return { words, operands, end };

    end = CHAIN_LINK.lastIndex;
    if (isCalled) {
      operands.push(...argumentTexts(source, end - 1));
      end = pastBracket(code, end - 1);
    }
    // A matcher that is named but not called checks nothing.
    if (isCalled || !/^to[A-Z]/.test(word)) words.push(word);
  }
}

function assertionAt(
  source: SourceFile,
  { 0: head, index }: RegExpExecArray,
): ParsedAssertion | undefined {
  const { code, uncommented } = source;
  // `expect.any(String)` and the like are values to compare with, not assertions.
  if (/^expect\.(?!soft|poll|element|assertions|hasAssertions|fail|unreachable)/.test(head)) {
    return undefined;
  }

  // The one head that is no call is Chai's `.should`, whose operand is the line up to there.
  const isCall = head.endsWith("(");
  const headEnd = index + head.length;
  const start = isCall ? index : code.lastIndexOf("\n", index) + 1;
  const operands = isCall ? argumentTexts(source, headEnd - 1) : [uncommented.slice(start, index)];
  const {
    words,
    operands: chained,
    end,
  } = readChain(source, isCall ? pastBracket(code, headEnd - 1) : headEnd);

  if (!/^expect(?:\.soft)?\s*[(<]/.test(head)) {
    const verb = [head.replace(/\s*\($/, ""), ...words].join(".");
    return { start, end, operands: [...operands, ...chained], verb };
  }

  // An `expect(x)` that is stored or passed on gets its matcher elsewhere.
  const isUsedAsValue = /(?:[=(,>]|return)\s*$/.test(code.slice(Math.max(0, start - 40), start));
  if (words.length === 0 && isUsedAsValue) return undefined;

  // A second argument of `expect` is only a message.
  return { start, end, operands: [...operands.slice(0, 1), ...chained], verb: words.join(".") };
}

function assertions(source: SourceFile): ParsedAssertion[] {
  return [...source.code.matchAll(ASSERTION)]
    .map((match) => assertionAt(source, match))
    .filter((found) => found !== undefined);
}

function swallowingBlocks({ code }: SourceFile): Span[] {
  return [...code.matchAll(/\btry\s*\{/g)]
    .map(({ 0: head, index: start }) => ({
      start,
      end: pastBracket(code, start + head.length - 1),
    }))
    .filter(({ end }) => SILENT_CATCH.test(code.slice(end, end + 400)));
}

export const javascriptDialect: Dialect = { tests, assertions, swallowingBlocks };
