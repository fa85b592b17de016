import type { Language } from "../../source/languages.ts";
import { isTestPath } from "../../source/test-files.ts";
import { normalise, type SourceFile, type Span, scanTo } from "../source.ts";
import type { Declaration, Dialect, Marker } from "./dialect.ts";
import { goDialect } from "./go.ts";
import { javascriptDialect } from "./javascript.ts";
import { cannotFail, essenceOf, strengthOf, subjectOf } from "./judge-claim.ts";
import { pythonDialect } from "./python.ts";
import { rustDialect } from "./rust.ts";

const DIALECTS: Partial<Record<Language, Dialect>> = {
  javascript: javascriptDialect,
  python: pythonDialect,
  go: goDialect,
  rust: rustDialect,
};
const FUNCTION_HEAD = /^\s*,[^(]*?(?:(?:\([^)]*\)|\w+)\s*=>|function\b[^(]*\([^)]*\))\s*\{/;
const EXPECTED_VALUE = /\b(?:want|expected)\w*\s*(?::=|:|=(?!=))/gi;

/** A piece of a test, as written and in a form that outlasts formatting. */
export interface CodeExcerpt {
  line: number;
  text: string;
  normal: string;
}

export interface Assertion extends CodeExcerpt {
  essence: string;
  subject: string;
  strength: ReturnType<typeof strengthOf>;
  vacuous: boolean;
}

export interface TestCase extends CodeExcerpt {
  file: string;
  /** The file's path after the change, so that a moved file is still the same file. */
  home: string;
  name: string;
  title: string;
  markers: (Marker & { line: number })[];
  assertions: Assertion[];
  /** Values that are set apart from their assertion, as in `want: 3`. */
  expectedValues: CodeExcerpt[];
  isEmpty: boolean;
}

export interface TestFile {
  tests: TestCase[];
  /** Those outside any test. */
  helperAssertions: Assertion[];
}

/** A file of tests only, in a language whose tests can be read. */
export function isTestFile({ path, language }: SourceFile): boolean {
  return language !== undefined && language in DIALECTS && isTestPath(path);
}

function excerpt(source: SourceFile, { start, end }: Span): CodeExcerpt {
  const text = source.uncommented.slice(start, end);
  return { line: source.lineAt(start), text: text.trim(), normal: normalise(text) };
}

function testCase(
  source: SourceFile,
  home: string,
  test: Declaration,
  assertions: Assertion[],
): TestCase {
  const code = source.code.slice(test.start, test.end);
  const statements = code.replace(FUNCTION_HEAD, (head) => " ".repeat(head.length));
  const markers = [...test.markers];

  if (/^\s*return(?: Ok\(\(\)\))? *[;\n]\s*[^\s}]/.test(statements)) {
    markers.push({
      kind: "test-skipped",
      offset: test.start + statements.search(/\S/),
      owner: test.title,
      conditional: false,
    });
  }

  const expectedValues = [...code.matchAll(EXPECTED_VALUE)].map(({ index }) => {
    return excerpt(source, {
      start: test.start + index,
      end: scanTo(source.code, test.start + index, ",;\n"),
    });
  });

  return {
    ...excerpt(source, test),
    ...{
      file: source.path,
      home,
      name: test.name,
      title: test.title,
      line: source.lineAt(test.offset),
    },
    markers: markers.map((marker) => ({ ...marker, line: source.lineAt(marker.offset) })),
    assertions,
    expectedValues,
    isEmpty: /^[\s"']*(?:(?:pass|\.\.\.|\})\s*)?$/.test(statements),
  };
}

const byStart = (a: Span, b: Span): number => a.start - b.start;

/** Finds the innermost span that holds an offset. Spans are in order of their start, and so must the offsets be. */
function innermostOf<T extends Span>(spans: readonly T[]): (offset: number) => T | undefined {
  const open: T[] = [];
  let next = 0;
  return (offset) => {
    for (let span = spans[next]; span && span.start <= offset; span = spans[++next]) {
      open.push(span);
    }
    while ((open.at(-1)?.end ?? Number.POSITIVE_INFINITY) <= offset) open.pop();
    return open.at(-1);
  };
}

export function readTests(source: SourceFile, home: string): TestFile {
  const dialect = source.language && DIALECTS[source.language];
  if (!dialect || !(isTestPath(source.path) || dialect.hasTestsAmongCode?.(source))) {
    return { tests: [], helperAssertions: [] };
  }

  const declarations = dialect.tests(source);
  const testAt = innermostOf(declarations.toSorted(byStart));
  const swallowerAt = innermostOf(dialect.swallowing?.(source) ?? []);
  const owned = new Map<Declaration | undefined, Assertion[]>();

  for (const claim of dialect.claims(source).toSorted(byStart)) {
    const owner = testAt(claim.start);
    const vacuous = cannotFail(claim) || swallowerAt(claim.start) !== undefined;
    const assertion = {
      ...excerpt(source, claim),
      essence: essenceOf(claim),
      subject: subjectOf(claim),
      strength: strengthOf(claim),
      vacuous,
    };
    if (!owned.get(owner)?.push(assertion)) owned.set(owner, [assertion]);
  }

  return {
    tests: declarations.map((test) => testCase(source, home, test, owned.get(test) ?? [])),
    helperAssertions: owned.get(undefined) ?? [],
  };
}
