import {
  ancestorsOf,
  fieldText,
  nodesOfType,
  partsOf,
  type SyntaxNode,
  withSyntaxTree,
} from "../../source/syntax-tree.ts";
import { argumentTexts, pastBracket, type Span } from "../brackets.ts";
import type { SourceFile } from "../source-file.ts";
import {
  type Declaration,
  type Dialect,
  type Marker,
  type ParsedAssertion,
  placeOf,
} from "./dialect.ts";

const TEST_ATTRIBUTE = /#\[(?:\w+::)*(?:test|rstest|test_case|wasm_bindgen_test|quickcheck)\b/;
const ONLY_IN_TESTS = /#\[cfg\((?:all\()?test\b/;
const SKIP_ATTRIBUTE =
  /#\[(?:(?<always>ignore\b|cfg\((?:any\(\)|false)\))|should_panic|cfg_attr\([^\]]*\bignore\b|cfg\((?!test\)))/g;
const ASSERTION = /(?<!fn )\b((?:prop_)?assert\w*)!?\s*\(/g;

/** An item's attributes are not its children, but the nodes before it. */
function attributesOf(item: SyntaxNode, { code }: SourceFile): { start: number; text: string } {
  let start = item.startIndex;
  let node = item.previousNamedSibling;
  for (; node && /^attribute_item$|comment$/.test(node.type); node = node.previousNamedSibling) {
    if (node.type === "attribute_item") start = node.startIndex;
  }
  return { start, text: code.slice(start, item.startIndex) };
}

function markersOf(item: SyntaxNode, source: SourceFile): Marker[] {
  const { start, text } = attributesOf(item, source);
  return [...text.matchAll(SKIP_ATTRIBUTE)].map(({ index, groups }) => ({
    kind: "test-skipped",
    offset: start + index,
    owner: fieldText(item, "name"),
    conditional: !groups?.always,
  }));
}

function tests(root: SyntaxNode, source: SourceFile): Declaration[] {
  const found: Declaration[] = [];

  for (const node of nodesOfType(root, "function_item")) {
    const { start, text } = attributesOf(node, source);
    if (!TEST_ATTRIBUTE.test(text)) continue;

    const name = fieldText(node, "name");
    const modules = ancestorsOf(node).filter(({ type }) => type === "mod_item");
    found.push({
      name,
      title: name,
      ...placeOf(node, node.childForFieldName("body")),
      whole: { start, end: node.endIndex },
      markers: [...modules, node].flatMap((item) => markersOf(item, source)),
    });
  }

  return found;
}

/** To the grammar, a macro's arguments are only tokens, so assertions are read from the text. */
function assertions(_: SyntaxNode, source: SourceFile): ParsedAssertion[] {
  const { code } = source;
  return [...code.matchAll(ASSERTION)].map(({ 0: head, 1: verb = "", index: start }) => {
    const open = start + head.length - 1;
    return { start, end: pastBracket(code, open), verb, operands: argumentTexts(source, open) };
  });
}

/** The top-level items of a Rust file that exist only for its tests. Empty for other languages. */
export function inlineTestSpans(source: SourceFile): Span[] {
  if (source.language !== "rust" || !source.code.includes("test")) return [];

  return withSyntaxTree(source.path, source.parsable, (root) => {
    const spans: Span[] = [];
    for (const item of partsOf(root).filter(({ type }) => type !== "attribute_item")) {
      const { start, text } = attributesOf(item, source);
      const isTestModule = item.type === "mod_item" && /^tests?$/.test(fieldText(item, "name"));
      if (isTestModule || TEST_ATTRIBUTE.test(text) || ONLY_IN_TESTS.test(text)) {
        spans.push({ start, end: item.endIndex });
      }
    }
    return spans;
  });
}

/** Any Rust file may hold tests beside its code. */
export const rustDialect: Dialect = {
  hasTestsAmongCode: ({ code }) => /test|assert/.test(code),
  tests,
  assertions,
};
