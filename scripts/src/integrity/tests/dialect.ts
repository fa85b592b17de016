import { partsOf, type SyntaxNode } from "../../source/syntax-tree.ts";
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
  /** The whole declaration, with its decorators or attributes. */
  whole: Span;
  body: SyntaxNode | undefined;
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
  tests(root: SyntaxNode, source: SourceFile): Declaration[];
  assertions(root: SyntaxNode, source: SourceFile): ParsedAssertion[];
}

export const spanOf = ({ startIndex, endIndex }: SyntaxNode): Span => ({
  start: startIndex,
  end: endIndex,
});

/** A node's text, with its comments blanked. */
export const nodeText = ({ uncommented }: SourceFile, node: SyntaxNode): string =>
  uncommented.slice(node.startIndex, node.endIndex);

/** The text of each argument of a call. */
export function operandsOf(source: SourceFile, call: SyntaxNode): string[] {
  return partsOf(call.childForFieldName("arguments")).map((node) => nodeText(source, node));
}

/** The fields of a declaration that follow from its node and that of its body. */
export function placeOf(
  node: SyntaxNode,
  body: SyntaxNode | null | undefined,
): Omit<Declaration, "name" | "title" | "markers"> {
  const span = body ? spanOf(body) : { start: node.endIndex, end: node.endIndex };
  const offset = (node.childForFieldName("name") ?? node).startIndex;
  return { ...span, offset, whole: spanOf(node), body: body ?? undefined };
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
    const followsBranch = /\b(?:if|unless|except|rescue|catch|case)\b/.test(text.slice(0, index));
    // A skip with no argument, or with only a reason, has no condition of its own.
    const isPlainSkip = /\bskip\w*\s*(?:\(\s*(?:["')]|reason)|$)/im.test(
      text.slice(index, index + 200),
    );
    const conditional = followsBranch || !isPlainSkip;
    return { kind: "test-skipped", offset: start + index, owner, conditional };
  });
}
