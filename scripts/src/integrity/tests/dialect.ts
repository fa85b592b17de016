import type { Span } from "../brackets.ts";
import type { SourceFile } from "../source-file.ts";

/** Something that keeps tests from running or counting, or lets only them run. */
export interface Marker {
  kind: "test-skipped" | "test-focused";
  offset: number;
  /** The title of the test or suite that carries it. */
  owner: string;
  /** It applies only under a condition, such as the platform. A new test may fairly have that. */
  conditional: boolean;
}

/** A test, by the span of its body. */
export interface Declaration extends Span {
  name: string;
  /** The name, after the names of its suites. */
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
  assertions(source: SourceFile): ParsedAssertion[];
  /** Blocks in which a failed assertion is caught and dropped. */
  swallowingBlocks?(source: SourceFile): Span[];
}

/** The matches of a global pattern in a span of code, as markers of a skipped test. */
export function skipsIn(
  code: string,
  { start, end }: Span,
  pattern: RegExp,
  owner: string,
): Marker[] {
  const text = code.slice(start, end);
  return [...text.matchAll(pattern)].map(({ index }) => {
    const followsBranch = /\b(?:if|except|catch|case)\b/.test(text.slice(0, index));
    // A skip with no argument, or with only a reason, has no condition of its own.
    const isPlainSkip = /\bskip\w*\s*(?:\(\s*(?:["')]|reason)|$)/im.test(
      text.slice(index, index + 200),
    );
    const conditional = followsBranch || !isPlainSkip;
    return { kind: "test-skipped", offset: start + index, owner, conditional };
  });
}
