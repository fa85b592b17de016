import type { Language } from "../../source/languages.ts";
import { isParsable, type SyntaxNode, withSyntaxTree } from "../../source/syntax-tree.ts";
import { isTestPath } from "../../source/test-files.ts";
import { type Span, scanTo } from "../brackets.ts";
import { normalise } from "../normalise.ts";
import type { SourceFile } from "../source-file.ts";
import { earlyReturn, swallowingBlocks } from "./control-flow.ts";
import { csharpDialect } from "./csharp.ts";
import type { Declaration, Dialect, Marker } from "./dialect.ts";
import { goDialect } from "./go.ts";
import { javaDialect } from "./java.ts";
import { javascriptDialect } from "./javascript.ts";
import { cannotFail, meaningOf, strengthOf, subjectOf } from "./judge-assertion.ts";
import { pythonDialect } from "./python.ts";
import { rubyDialect } from "./ruby.ts";
import { rustDialect } from "./rust.ts";

const DIALECTS: Partial<Record<Language, Dialect>> = {
  javascript: javascriptDialect,
  python: pythonDialect,
  go: goDialect,
  rust: rustDialect,
  jvm: javaDialect,
  ruby: rubyDialect,
  csharp: csharpDialect,
};
const EXPECTED_VALUE = /\b(?:want|expected)\w*\s*(?::=|:|=(?!=))/gi;

/** A piece of a test, both as written and in a form that reformatting does not change. */
export interface CodeExcerpt {
  line: number;
  text: string;
  normalised: string;
}

export interface Assertion extends CodeExcerpt {
  offset: number;
  /** What it asserts, in a form that is the same in any assertion library. */
  meaning: string;
  /** The expression that it is about. */
  subject: string;
  strength: ReturnType<typeof strengthOf>;
  /** It cannot fail. */
  vacuous: boolean;
}

export interface TestCase extends CodeExcerpt {
  file: string;
  /** The file's path after the change, so that a moved file is still the same file. */
  currentPath: string;
  name: string;
  title: string;
  markers: (Marker & { line: number })[];
  assertions: Assertion[];
  /** Values that are set apart from their assertion, as in `want: 3`. */
  expectedValues: CodeExcerpt[];
  isEmpty: boolean;
  /** The whole declaration, with its decorators or attributes. */
  whole: Span;
  /** What comes before its body: decorators, attributes and parameters. */
  head: string;
}

export interface TestFile {
  tests: TestCase[];
  /** The assertions outside any test. */
  helperAssertions: Assertion[];
}

/** A file of tests only, in a language whose tests can be read. */
export function isTestFile({ path }: SourceFile): boolean {
  return isParsable(path) && isTestPath(path);
}

function excerpt(source: SourceFile, { start, end }: Span): CodeExcerpt {
  const text = source.uncommented.slice(start, end);
  return { line: source.lineAt(start), text: text.trim(), normalised: normalise(text) };
}

function testCase(
  source: SourceFile,
  currentPath: string,
  test: Declaration,
  assertions: Assertion[],
): TestCase {
  const code = source.code.slice(test.start, test.end);
  const markers = [...test.markers, ...earlyReturn(source, test, assertions[0]?.offset)];

  const expectedValues = [...code.matchAll(EXPECTED_VALUE)].map(({ index }) => {
    return excerpt(source, {
      start: test.start + index,
      end: scanTo(source.code, test.start + index, ",;\n"),
    });
  });

  return {
    ...excerpt(source, test),
    file: source.path,
    currentPath,
    name: test.name,
    title: test.title,
    line: source.lineAt(test.offset),
    markers: markers.map((marker) => ({ ...marker, line: source.lineAt(marker.offset) })),
    assertions,
    expectedValues,
    isEmpty: /^[\s"'{]*(?:(?:pass|\.\.\.|\})\s*)?$/.test(code),
    whole: test.whole,
    head: source.uncommented.slice(test.whole.start, test.start),
  };
}

const byStart = (a: Span, b: Span): number => a.start - b.start;

/**
 * Finds the innermost span that holds an offset. The spans must be sorted by their start, and
 * offsets must be asked about in rising order.
 */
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

function readTree(
  root: SyntaxNode,
  dialect: Dialect,
  source: SourceFile,
  currentPath: string,
): TestFile {
  const declarations = dialect.tests(root, source);
  const testAt = innermostOf(declarations.toSorted(byStart));
  const swallowingBlockAt = innermostOf(swallowingBlocks(root, source).toSorted(byStart));
  const owned = new Map<Declaration | undefined, Assertion[]>();

  for (const parsed of dialect.assertions(root, source).toSorted(byStart)) {
    const owner = testAt(parsed.start);
    const vacuous = cannotFail(parsed) || swallowingBlockAt(parsed.start) !== undefined;
    const assertion = {
      ...excerpt(source, parsed),
      offset: parsed.start,
      meaning: meaningOf(parsed),
      subject: subjectOf(parsed),
      strength: strengthOf(parsed),
      vacuous,
    };

    const ofOwner = owned.get(owner) ?? [];
    ofOwner.push(assertion);
    owned.set(owner, ofOwner);
  }

  return {
    tests: declarations.map((test) => testCase(source, currentPath, test, owned.get(test) ?? [])),
    helperAssertions: owned.get(undefined) ?? [],
  };
}

/** The file's grammar must have been loaded. */
export function readTests(source: SourceFile, currentPath: string): TestFile {
  const { path, language, parsable } = source;
  const dialect = language && isParsable(path) && parsable ? DIALECTS[language] : undefined;
  if (!dialect || !(isTestPath(path) || dialect.hasTestsAmongCode?.(source))) {
    return { tests: [], helperAssertions: [] };
  }

  return withSyntaxTree(path, parsable, (root) => readTree(root, dialect, source, currentPath));
}
