import {
  ancestorsOf,
  fieldText,
  nodesOfType,
  partsOf,
  type SyntaxNode,
} from "../../source/syntax-tree.ts";
import type { Span } from "../brackets.ts";
import type { SourceFile } from "../source-file.ts";
import {
  type Declaration,
  type Dialect,
  type Marker,
  nodeText,
  operandsOf,
  type ParsedAssertion,
  placeOf,
  skipsIn,
  spanOf,
} from "./dialect.ts";

/**
 * unittest also loads files such as `testcart.py`, so a file with a `TestCase` class holds tests
 * whatever its name.
 */
const TEST_CLASS = /^class \w+\([^)]*TestCase\b/m;
const SKIP_MARK = /\b(?:skip(?:if|If|Unless)?|xfail|expectedFailure)\b/g;
const SKIP_CALL =
  /\b(?:pytest\.(?:skip|xfail|importorskip)|self\.skipTest)\(|\braise +(?:unittest\.)?SkipTest\b/g;
const ASSERTS = /\b(?:_?assert\w+|pytest\.(?:raises|warns|fail)|self\.fail)$/;

function moduleMarkers(root: SyntaxNode, { code, path }: SourceFile): Marker[] {
  return partsOf(root)
    .filter(({ startIndex }) =>
      /^(?:pytestmark\b|pytest\.skip\()/.test(code.slice(startIndex, startIndex + 20)),
    )
    .flatMap((statement) => skipsIn(code, spanOf(statement), SKIP_MARK, path));
}

function decoratorsOf({ parent, startIndex }: SyntaxNode): Span {
  const start = parent?.type === "decorated_definition" ? parent.startIndex : startIndex;
  return { start, end: startIndex };
}

function tests(root: SyntaxNode, source: SourceFile): Declaration[] {
  const { code } = source;
  const inherited = moduleMarkers(root, source);
  const found: Declaration[] = [];

  for (const node of nodesOfType(root, "function_definition")) {
    const name = fieldText(node, "name");
    if (!name.startsWith("test")) continue;

    const around = ancestorsOf(node).reverse();
    const { start, end } = decoratorsOf(node);
    const isNested = around.some(({ type }) => type === "function_definition");
    if (isNested || /\bfixture\b/.test(code.slice(start, end))) continue;

    let title = "";
    const markers = [...inherited];
    for (const owner of [...around.filter(({ type }) => type === "class_definition"), node]) {
      title += `${title && "."}${fieldText(owner, "name")}`;
      markers.push(...skipsIn(code, decoratorsOf(owner), SKIP_MARK, title));
    }

    const place = placeOf(node, node.childForFieldName("body"));
    markers.push(...skipsIn(code, place, SKIP_CALL, title));
    found.push({ name, title, ...place, whole: { start, end: node.endIndex }, markers });
  }

  // A later definition of a name replaces the earlier one, which then never runs.
  return [...new Map(found.map((test) => [test.title, test])).values()];
}

function assertions(root: SyntaxNode, source: SourceFile): ParsedAssertion[] {
  const found: ParsedAssertion[] = [];

  for (const node of nodesOfType(root, "assert_statement", "call")) {
    if (node.type === "call") {
      const verb = ASSERTS.exec(fieldText(node, "function"))?.[0];
      if (verb) found.push({ ...spanOf(node), verb, operands: operandsOf(source, node) });
      continue;
    }

    const [condition = node] = partsOf(node);
    // `assert (x, "why")` tests a tuple, which is always true.
    const operand = condition.type === "tuple" ? "True" : nodeText(source, condition);
    found.push({
      start: node.startIndex,
      end: condition.endIndex,
      verb: "assert",
      operands: [operand],
    });
  }

  return found;
}

export const pythonDialect: Dialect = {
  hasTestsAmongCode: ({ code }) => TEST_CLASS.test(code),
  tests,
  assertions,
};
