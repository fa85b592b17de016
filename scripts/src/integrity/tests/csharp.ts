import { nodesOfType, type SyntaxNode } from "../../source/syntax-tree.ts";
import type { SourceFile } from "../source-file.ts";
import { annotatedTests } from "./annotated.ts";
import { chainArguments, chainName, wholeChains } from "./chains.ts";
import { type Dialect, nodeText, type ParsedAssertion, spanOf } from "./dialect.ts";

/** xUnit, NUnit and MSTest. */
const ANNOTATIONS = {
  test: /[[,]\s*(?:\w+\.)*(?:\w*Fact|\w*Theory|Test|TestCase(?:Source)?|(?:Data)?TestMethod)\b/,
  skip: /(?<always>\bSkip\s*=|[[,]\s*(?:Ignore|Explicit)\b)|[[,]\s*(?:Platform|ExpectedException)\b/g,
  skipCall:
    /\b(?<always>Assert\.(?:Ignore|Inconclusive|Skip)\()|\b(?:Skip\.If\w*|Assume\.That|Assert\.Skip\w+)\(/g,
};
const ASSERTS = /^\w*Assert\.(?!Ignore|Inconclusive|Skip|Pass)|^Assert[A-Z]\w*$/;

function assertions(root: SyntaxNode, source: SourceFile): ParsedAssertion[] {
  const found: ParsedAssertion[] = [];

  for (const { node, links } of wholeChains(nodesOfType(root, "invocation_expression"))) {
    // FluentAssertions and Shouldly put the subject first.
    const should = links.findIndex(({ name }) => /^(?:Should|Verify)/.test(name));
    const subject = links[should - 1];
    const rest = subject ? links.slice(should) : links;
    if (!subject && !ASSERTS.test(chainName(links))) continue;

    const operands = [...(subject ? [subject.node] : []), ...chainArguments(rest)];
    const verb = chainName(rest);
    found.push({
      ...spanOf(node),
      // `x.Should()` checks nothing until a method is called on it.
      verb: verb === "Should" && node.parent?.type === "expression_statement" ? "" : verb,
      operands: operands.map((operand) => nodeText(source, operand)),
    });
  }

  return found;
}

export const csharpDialect: Dialect = {
  tests: (root, source) => annotatedTests(root, source, ANNOTATIONS),
  assertions,
};
