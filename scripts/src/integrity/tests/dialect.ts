import type { SourceFile, Span } from "../source.ts";

/** Something that keeps tests from running or counting, or lets only them run. */
export interface Marker {
  kind: "test-skipped" | "test-focused";
  offset: number;
  /** The title of the test or suite that carries it. */
  owner: string;
  /** As in a test for one platform, which is a fair way to write a new test. */
  conditional: boolean;
}

/** A test, by the span of its body. */
export interface Declaration extends Span {
  name: string;
  /** With the names of its suites. */
  title: string;
  offset: number;
  markers: Marker[];
}

/** An assertion. `operands` are the values that it compares, or the one that must be true. */
export interface ParsedAssertion extends Span {
  operands: string[];
  /** The comparison, such as `toBe` or `assert_ne`. */
  verb: string;
}

/** How tests are written in one language. */
export interface Dialect {
  /** Whether to look for tests in a file whose path does not say that it has any. */
  hasTestsAmongCode?(source: SourceFile): boolean;
  tests(source: SourceFile): Declaration[];
  claims(source: SourceFile): ParsedAssertion[];
  /** Blocks in which a failed assertion is caught and dropped. */
  swallowing?(source: SourceFile): Span[];
}

/** The matches of a global pattern in a span of code, as markers. */
export function skipsIn(
  code: string,
  { start, end }: Span,
  pattern: RegExp,
  owner: string,
): Marker[] {
  const text = code.slice(start, end);
  return [...text.matchAll(pattern)].map(({ index }) => {
    const conditional =
      /\b(?:if|except|catch|case)\b/.test(text.slice(0, index)) ||
      !/\bskip\w*\s*(?:\(\s*(?:["')]|reason)|$)/im.test(text.slice(index, index + 200));
    return { kind: "test-skipped", offset: start + index, owner, conditional };
  });
}
