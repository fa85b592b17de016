import { nodesOfType, partsOf, type SyntaxNode } from "../../source/syntax-tree.ts";
import type { SourceFile } from "../source-file.ts";
import { annotatedTests } from "./annotated.ts";
import { chainArguments, chainName, wholeChains } from "./chains.ts";
import { type Dialect, nodeText, type ParsedAssertion, spanOf } from "./dialect.ts";

/** JUnit 3 to 5, and TestNG. */
const ANNOTATIONS = {
  test: /@(?:[\w.]+\.)?(?:Test|ParameterizedTest|RepeatedTest|TestFactory|Property)\b|^public void test\w*\(\)/,
  skip: /@(?:[\w.]+\.)?(?<always>Disabled\b|Ignore\b|Test\([^)]*enabled\s*=\s*false)|@(?:Disabled|Enabled)\w+|@Test\(\s*expected/g,
  skipCall: /\b(?<always>assumeTrue\(\s*false|assumeFalse\(\s*true)|\bassum(?:e|ing)[A-Z]\w*\(/g,
};
const ASSERTS = /^(?:assert\w*|fail|verify\w*)$/;

function assertions(root: SyntaxNode, source: SourceFile): ParsedAssertion[] {
  const textOf = (node: SyntaxNode): string => nodeText(source, node);
  const found = nodesOfType(root, "assert_statement").map((node) => ({
    ...spanOf(node),
    verb: "assert",
    operands: partsOf(node).slice(0, 1).map(textOf),
  }));

  for (const { node, links } of wholeChains(nodesOfType(root, "method_invocation"))) {
    const rest = links.slice(links.findIndex(({ args }) => args));
    if (!ASSERTS.test(rest[0]?.name ?? "")) continue;

    const operands = chainArguments(rest).map(textOf);
    // AssertJ's and Truth's `assertThat(x)` checks nothing until a method is called on it.
    const isUnfinished =
      chainName(rest) === "assertThat" &&
      operands.length === 1 &&
      node.parent?.type === "expression_statement";
    found.push({ ...spanOf(node), verb: isUnfinished ? "" : chainName(rest), operands });
  }

  return found;
}

export const javaDialect: Dialect = {
  tests: (root, source) => annotatedTests(root, source, ANNOTATIONS),
  assertions,
};
