// Ways in which a test's own control flow keeps its assertions from counting, in any language.
import { ancestorsOf, nodesOfType, partsOf, type SyntaxNode } from "../../source/syntax-tree.ts";
import type { Span } from "../brackets.ts";
import type { SourceFile } from "../source-file.ts";
import { type Declaration, type Marker, spanOf } from "./dialect.ts";

const FUNCTION = /function|lambda|closure|func_literal|method|^do_block$/;
const BARE_RETURN = /^(?:return|next)(?: Ok\(\(\)\))?;?$/;
/** The handler catches everything, or names a type that a failed assertion has. */
const CATCHES_ASSERTIONS: Record<string, RegExp> = {
  javascript: /^/,
  python: /^except\s*:|^except[^:]*\b(?:(?:Base)?Exception|AssertionError)\b/,
  jvm: /^catch\s*\([^)]*\b(?:Throwable|Error|Assertion\w*Error)\b/,
  csharp: /^catch\s*(?:\{|\([^)]*\b(?:Xunit|Assert\w*)?Exception\b)/,
  ruby: /^rescue.*\b(?:Exception|Assertion|ExpectationNotMetError)\b/,
};
/** The handler fails the test itself, or keeps the error for later. */
const PASSES_ERROR_ON =
  /throw|raise|assert|expect|should|fail|flunk|done|reject|push|append|\badd|[^=!<>]=(?![=>])|\w\(\s*(?:e|err|error)\s*\)(?<!\.(?:log|warn|error|diagnostic)\(\w+\))/i;

/** The blocks in which a failed assertion is caught and dropped. */
export function swallowingBlocks(root: SyntaxNode, { code, language }: SourceFile): Span[] {
  const blocks: Span[] = [];

  for (const handler of nodesOfType(root, "catch_clause", "except_clause", "rescue")) {
    const text = code.slice(handler.startIndex, handler.endIndex);
    const body = text.replace(/^(?:catch[^{]*|except[^:]*|rescue.*)/, "");
    if (!CATCHES_ASSERTIONS[language ?? ""]?.test(text) || PASSES_ERROR_ON.test(body)) continue;

    // In a loop it is a retry, whose last failure is reported after the loop.
    const { parent } = handler;
    if (!parent || /^(?:while|for|do)_statement$/.test(parent.parent?.parent?.type ?? "")) continue;
    blocks.push({ start: spanOf(parent).start, end: handler.startIndex });
  }

  return blocks;
}

/** A bare `return` before a test's first assertion skips the test, though the runner says "passed". */
export function earlyReturn(
  { code }: SourceFile,
  { body, title, start }: Declaration,
  firstAssertion: number | undefined,
): Marker[] {
  if (!body || firstAssertion === undefined) return [];
  if (!/\b(?:return|next)\b/.test(code.slice(start, firstAssertion))) return [];

  for (const node of nodesOfType(body, "return_statement", "return_expression", "return", "next")) {
    if (node.startIndex > firstAssertion) break;
    if (!BARE_RETURN.test(node.text)) continue;

    const around = ancestorsOf(node).filter(({ startIndex }) => startIndex > body.startIndex);
    if (around.some(({ type }) => FUNCTION.test(type))) continue;

    const conditional = !partsOf(body)
      .flatMap((part) => [
        part,
        ...(/^(?:statement_list|expression_statement)$/.test(part.type) ? partsOf(part) : []),
      ])
      .some(({ id }) => id === node.id);
    return [{ kind: "test-skipped", offset: node.startIndex, owner: title, conditional }];
  }

  return [];
}
