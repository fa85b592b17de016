import { argumentsAt, pastBracket, type SourceFile, type Span, scanTo } from "../source.ts";
import {
  type Declaration,
  type Dialect,
  type Marker,
  type ParsedAssertion,
  skipsIn,
} from "./dialect.ts";

/** unittest also loads files such as `testcart.py`, whose name alone could be the product's. */
const TEST_CLASS = /^class \w+\([^)]*TestCase\b/m;
const STATEMENT = /^([ \t]*)(?:@|(?:async +)?(def|class) +(\w+))/gm;
const SKIP_MARK = /\b(?:skip(?:if|If|Unless)?|xfail|expectedFailure)\b/g;
const SKIP_CALL =
  /\b(?:pytest\.(?:skip|xfail|importorskip)|self\.skipTest)\(|\braise +(?:unittest\.)?SkipTest\b/g;
const ASSERTION =
  /(?<![\w.])assert\b|(?<!def )\b(?:_?assert\w+|pytest\.(?:raises|warns|fail)|self\.fail)\(/g;

/** Where the indented block under the statement at `start` ends. */
function blockEnd(code: string, start: number, indent: number): number {
  let end = scanTo(code, start, "\n");
  const next = /\s*\n([ \t]*)(?=\S)/y;
  for (;;) {
    next.lastIndex = end;
    const depth = next.exec(code)?.[1]?.length ?? -1;
    // The quote that ends a long string may stand in any column.
    if (depth <= indent && !(depth >= 0 && /["']/.test(code.charAt(next.lastIndex)))) return end;
    end = scanTo(code, next.lastIndex, "\n");
  }
}

function moduleMarkers({ code, path }: SourceFile): Marker[] {
  return [...code.matchAll(/^(?:pytestmark\b|pytest\.skip\()/gm)].flatMap(({ index: start }) =>
    skipsIn(code, { start, end: scanTo(code, start, "\n") }, SKIP_MARK, path),
  );
}

function tests(source: SourceFile): Declaration[] {
  const { code } = source;
  const found: Declaration[] = [];
  const module = { title: "", end: code.length, markers: moduleMarkers(source), isClass: true };
  const enclosing = [module];
  let decorated: number | undefined;

  for (const { 0: head, 1: indent = "", 2: keyword, 3: name = "", index } of code.matchAll(
    STATEMENT,
  )) {
    decorated ??= index;
    if (!keyword) continue;

    while ((enclosing.at(-1) ?? module).end < index) enclosing.pop();
    const parent = enclosing.at(-1) ?? module;
    const title = parent.title ? `${parent.title}.${name}` : name;
    const body = {
      start: scanTo(code, index + head.length, ":") + 1,
      end: blockEnd(code, index, indent.length),
    };
    const markers = [
      ...parent.markers,
      ...skipsIn(code, { start: decorated, end: index }, SKIP_MARK, title),
    ];
    enclosing.push({ title, end: body.end, markers, isClass: keyword === "class" });

    if (
      keyword === "def" &&
      parent.isClass &&
      name.startsWith("test") &&
      !/\bfixture\b/.test(code.slice(decorated, index))
    ) {
      const skips = skipsIn(code, body, SKIP_CALL, title);
      found.push({ name, title, offset: index, ...body, markers: [...markers, ...skips] });
    }

    decorated = undefined;
  }

  return found;
}

function claims({ code, uncommented }: SourceFile): ParsedAssertion[] {
  return [...code.matchAll(ASSERTION)].map(({ 0: head, index: start }) => {
    const after = start + head.length;
    if (head === "assert") {
      const end = scanTo(code, after, ",\n;");
      const open = after + code.slice(after, end).search(/\S/);
      // `assert (x, "why")` tests a tuple, which is always true.
      const isTuple =
        code[open] === "(" &&
        !code.slice(pastBracket(code, open), end).trim() &&
        argumentsAt(code, open).length > 1;

      return {
        start,
        end,
        verb: head,
        operands: [isTuple ? "True" : uncommented.slice(after, end)],
      };
    }

    const operands = argumentsAt(code, after - 1).map((part) =>
      uncommented.slice(part.start, part.end),
    );
    return { start, end: pastBracket(code, after - 1), verb: head.slice(0, -1), operands };
  });
}

function swallowing({ code }: SourceFile): Span[] {
  return [...code.matchAll(/^([ \t]*)try *:/gm)].flatMap(({ 1: indent = "", index: start }) => {
    const end = blockEnd(code, start, indent.length);
    const handler =
      /^\s*except *(?:(?:Base)?Exception|AssertionError)?(?: as \w+)? *:\s*(?:pass|return|\.\.\.)\s*$/m;
    return handler.exec(code.slice(end, end + 400))?.index === 0 ? { start, end } : [];
  });
}

export const pythonDialect: Dialect = {
  hasTestsAmongCode: ({ code }) => TEST_CLASS.test(code),
  tests,
  claims,
  swallowing,
};
