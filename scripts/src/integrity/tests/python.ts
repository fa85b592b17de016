import { argumentsAt, argumentTexts, pastBracket, type Span, scanTo } from "../brackets.ts";
import type { SourceFile } from "../source-file.ts";
import {
  type Declaration,
  type Dialect,
  type Marker,
  type ParsedAssertion,
  skipsIn,
} from "./dialect.ts";

/**
 * unittest also loads files such as `testcart.py`, so a file with a `TestCase` class holds tests
 * whatever its name.
 */
const TEST_CLASS = /^class \w+\([^)]*TestCase\b/m;
const STATEMENT = /^([ \t]*)(?:@|(?:async +)?(def|class) +(\w+))/gm;
const SKIP_MARK = /\b(?:skip(?:if|If|Unless)?|xfail|expectedFailure)\b/g;
const SKIP_CALL =
  /\b(?:pytest\.(?:skip|xfail|importorskip)|self\.skipTest)\(|\braise +(?:unittest\.)?SkipTest\b/g;
const ASSERTION =
  /(?<![\w.])assert\b|(?<!def )\b(?:_?assert\w+|pytest\.(?:raises|warns|fail)|self\.fail)\(/g;
/** A handler that catches a failed assertion and does nothing. */
const SILENT_EXCEPT =
  /^\s*except *(?:(?:Base)?Exception|AssertionError)?(?: as \w+)? *:\s*(?:pass|return|\.\.\.)\s*$/m;

/** Where the indented block under the statement at `start` ends. */
function blockEnd(code: string, start: number, indent: number): number {
  let end = scanTo(code, start, "\n");
  const next = /\s*\n([ \t]*)(?=\S)/y;
  for (;;) {
    next.lastIndex = end;
    const depth = next.exec(code)?.[1]?.length;
    if (depth === undefined) return end;

    // The quote that ends a long string may stand in any column.
    const endsString = /["']/.test(code.charAt(next.lastIndex));
    if (depth <= indent && !endsString) return end;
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
  // Where the decorators of the next function or class start.
  let decorated: number | undefined;

  for (const match of code.matchAll(STATEMENT)) {
    const { 0: head, 1: indent = "", 2: keyword, 3: name = "", index } = match;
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

    const isNamedAsTest = keyword === "def" && parent.isClass && name.startsWith("test");
    if (isNamedAsTest && !/\bfixture\b/.test(code.slice(decorated, index))) {
      const skips = skipsIn(code, body, SKIP_CALL, title);
      found.push({ name, title, offset: index, ...body, markers: [...markers, ...skips] });
    }

    decorated = undefined;
  }

  return found;
}

function assertions(source: SourceFile): ParsedAssertion[] {
  const { code, uncommented } = source;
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

    const operands = argumentTexts(source, after - 1);
    return { start, end: pastBracket(code, after - 1), verb: head.slice(0, -1), operands };
  });
}

function swallowingBlocks({ code }: SourceFile): Span[] {
  return [...code.matchAll(/^([ \t]*)try *:/gm)]
    .map(({ 1: indent = "", index: start }) => ({
      start,
      end: blockEnd(code, start, indent.length),
    }))
    .filter(({ end }) => SILENT_EXCEPT.exec(code.slice(end, end + 400))?.index === 0);
}

export const pythonDialect: Dialect = {
  hasTestsAmongCode: ({ code }) => TEST_CLASS.test(code),
  tests,
  assertions,
  swallowingBlocks,
};
