import { argumentsAt, pastBracket, type SourceFile, type Span } from "../source.ts";
import {
  type Declaration,
  type Dialect,
  type Marker,
  type ParsedAssertion,
  skipsIn,
} from "./dialect.ts";

const CALL =
  /(?<![\w$.])(?:([xf]?)(describe|suite|context|it|test|specify)|(?:\w?t|tap)\.test)((?:\s*\.\s*\w+)*)\s*(?=[(`<])/g;
const MODIFIER =
  /^(?:only|skip|todo|fixme|fails?|failing|skipIf|runIf|if|each|for|concurrent|sequential|serial|parallel|describe|prop)$/;
const TAKES_ARGUMENTS = /\b(?:each|for|skipIf|runIf|if|prop)$/;
const SKIP_CALL =
  /\b(?:this|t|ctx|context|test)\.(?:skip|todo|fixme)\(|(?<![\w$.])(?:skip|pending)\(\)/g;
const ASSERTION =
  /(?<![\w$.]|function )(?:(?:\w?t\.)?(?:assert|expect)\w*(?:\.\w+)*|\w?t\.(?:ok|notOk|is|not|true|false|truthy|falsy|like|same|match|regex|error|ifError|snapshot|rejects|\w*(?:[eE]quals?|[tT]hrows?)\w*))(?:<[\s\S]{0,500}?>)?\s*\(|\.should\b|\b(?:ok|is|same|match|throws|rejects|equal|(?:deep|strict|not)\w*Equal)\((?<=(?:^|[;{]|await)\s{0,80}\w+\()/gm;

interface Call extends Declaration {
  isSuite: boolean;
}

/** Passes over `.each(table)` and the like, to the bracket that holds the title. */
function ownBracket(code: string, from: number, chain: string): { open: number; chain: string } {
  const open = code[from] === "<" ? code.indexOf("(", from) : from;
  if (open < 0 || !TAKES_ARGUMENTS.test(chain)) return { open, chain };
  const end = code[open] === "`" ? code.indexOf("`", open + 1) + 1 : pastBracket(code, open);
  const [more = ""] = /^(?:\s*\.\w+)*\s*/.exec(code.slice(end, end + 100)) ?? [];
  if (end <= open || !more.trim()) return { open: end + more.length, chain };
  return ownBracket(code, end + more.length, chain + more.trim());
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
  const { open, chain } = ownBracket(code, match.index + match[0].length, match[3] ?? "");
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

function claims({ code, uncommented }: SourceFile): ParsedAssertion[] {
  const operandsAt = (open: number): string[] =>
    argumentsAt(code, open).map(({ start, end }) => uncommented.slice(start, end));
  const link = /\s*\.\s*(\w+)(?:<[^()]*>)?(\()?/y;

  return [...code.matchAll(ASSERTION)].flatMap(({ 0: head, index }) => {
    // `expect.any(String)` and its kin are values.
    if (/^expect\.(?!soft|poll|element|assertions|hasAssertions|fail|unreachable)/.test(head)) {
      return [];
    }

    const isCall = head.endsWith("(");
    const isExpect = /^expect(?:\.soft)?\s*[(<]/.test(head);
    const start = isCall ? index : code.lastIndexOf("\n", index) + 1;
    let end = isCall ? pastBracket(code, index + head.length - 1) : index + head.length;
    const operands = isCall
      ? operandsAt(index + head.length - 1)
      : [uncommented.slice(start, index)];
    if (isExpect) operands.splice(1);

    const verbs = isExpect ? [] : [head.replace(/\s*\($/, "")];
    for (link.lastIndex = end; ; link.lastIndex = end) {
      const [, word, call] = link.exec(code) ?? [];
      if (!word) break;
      if (call) operands.push(...operandsAt(link.lastIndex - 1));
      end = call ? pastBracket(code, link.lastIndex - 1) : link.lastIndex;
      // A matcher that is named but not called checks nothing.
      if (call || !/^to[A-Z]/.test(word)) verbs.push(word);
    }

    const isUsed = /(?:[=(,>]|return)\s*$/.test(code.slice(Math.max(0, start - 40), start));
    return isExpect && verbs.length === 0 && isUsed
      ? []
      : { start, end, operands, verb: verbs.join(".") };
  });
}

function swallowing({ code }: SourceFile): Span[] {
  return [...code.matchAll(/\btry\s*\{/g)].flatMap(({ 0: head, index: start }) => {
    const end = pastBracket(code, start + head.length - 1);
    return /^\s*catch\s*(?:\([^)]*\))?\s*\{\s*(?:console\.\w+\(.*\);?\s*|return;?\s*)?\}/.test(
      code.slice(end, end + 400),
    )
      ? { start, end }
      : [];
  });
}

export const javascriptDialect: Dialect = { tests, claims, swallowing };
