import { fieldText, nodesOfType, partsOf, type SyntaxNode } from "../../source/syntax-tree.ts";
import type { SourceFile } from "../source-file.ts";
import { type ChainLink, chainArguments, chainName, chainOf, wholeChains } from "./chains.ts";
import {
  type Declaration,
  type Dialect,
  type Marker,
  nodeText,
  operandsOf,
  type ParsedAssertion,
  placeOf,
  spanOf,
} from "./dialect.ts";

/** RSpec, Minitest and Rails. Groups: an `x` or `f` prefix, and the word if it makes a suite. */
const DECLARES =
  /^([xf]?)(?:(describe|context|feature|shared_examples)|it|specify|example|scenario|test)$/;
const SKIP_CALL = /(?:^|[;{]|\bthen)[ \t]*(?:skip|pending|omit)\b(?![:?]| *=)(.*)/gm;

interface Block extends Declaration {
  isSuite: boolean;
}

function markersOf(prefix: string, metadata: string, offset: number, owner: string): Marker[] {
  const always =
    prefix === "x" || /:(?:skip|pending)\b|\b(?:skip|pending): *(?:true|["'])/.test(metadata);
  const markers: Marker[] = [];

  if (always || /\b(?:skip|pending|if|unless):/.test(metadata)) {
    markers.push({ kind: "test-skipped", offset, owner, conditional: !always });
  }
  if (prefix === "f" || /:focus\b|\bfocus: *true/.test(metadata)) {
    markers.push({ kind: "test-focused", offset, owner, conditional: false });
  }
  return markers;
}

function declaredBy(node: SyntaxNode, source: SourceFile, parent?: Block): Block | undefined {
  const titled = (name: string): string => (parent ? `${parent.title} > ${name}` : name);
  const inherited = parent?.markers ?? [];

  if (node.type === "method") {
    const name = fieldText(node, "name");
    if (!name.startsWith("test_")) return undefined;
    const place = placeOf(node, node.childForFieldName("body"));
    return { name, title: titled(name), ...place, markers: inherited, isSuite: false };
  }

  const block = node.childForFieldName("block");
  const [word, prefix = "", suite] = DECLARES.exec(fieldText(node, "method")) ?? [];
  if (!word || !block || !/^(?:RSpec)?$/.test(fieldText(node, "receiver"))) return undefined;

  const [first = "", ...metadata] = operandsOf(source, node);
  const name = first.replace(/^["']|["']$/g, "");
  const own = markersOf(prefix, metadata.join(), node.startIndex, titled(name));
  return {
    name,
    title: titled(name),
    ...placeOf(node, block.childForFieldName("body")),
    markers: [...inherited, ...own],
    isSuite: suite !== undefined,
  };
}

function skipCalls({ code }: SourceFile, { start, end, title }: Declaration): Marker[] {
  const text = code.slice(start, end);
  return [...text.matchAll(SKIP_CALL)].map(({ 0: line, index }) => ({
    kind: "test-skipped",
    offset: start + index,
    owner: title,
    conditional: /\b(?:if|unless|rescue|when)\b/.test(text.slice(0, index) + line),
  }));
}

function tests(root: SyntaxNode, source: SourceFile): Declaration[] {
  const blocks: Block[] = [];
  const enclosing: Block[] = [];

  for (const node of nodesOfType(root, "call", "method")) {
    while ((enclosing.at(-1)?.end ?? Number.POSITIVE_INFINITY) <= node.startIndex) enclosing.pop();
    const block = declaredBy(node, source, enclosing.at(-1));
    if (!block) continue;
    blocks.push(block);
    enclosing.push(block);
  }

  return blocks
    .filter(({ isSuite }) => !isSuite)
    .map((test) => ({ ...test, markers: [...test.markers, ...skipCalls(source, test)] }));
}

/** The verb and the operands of a chain, if it asserts. */
function readAssertion(links: ChainLink[], node: SyntaxNode): [string, SyntaxNode[]] | undefined {
  const [first, second] = links;
  if (!first) return undefined;
  if (/^(?:assert|refute|flunk)/.test(first.name)) return [first.name, first.args ?? []];

  // Minitest's `x.must_equal 1`, and RSpec's older `x.should eq(1)`.
  const must = links.findIndex(({ name }) => /^(?:must_|wont_|should(?:_not)?$)/.test(name));
  if (must >= 0) {
    const rest = links.slice(must);
    return [chainName(rest), [links[must - 1]?.node ?? node, ...chainArguments(rest)]];
  }

  if (first.name !== "expect" && first.name !== "is_expected") return undefined;
  const subject = first.args?.[0] ?? first.node;
  const [matcher] = second?.args ?? [];
  if (!second || !matcher) {
    const isDropped = links.length === 1 && /body/.test(node.parent?.type ?? "");
    return isDropped ? ["", [subject]] : undefined;
  }

  const matchers = chainOf(matcher);
  const values = matcher.type === "binary" ? partsOf(matcher) : chainArguments(matchers);
  return [chainName([second, ...matchers]), [subject, ...values]];
}

function assertions(root: SyntaxNode, source: SourceFile): ParsedAssertion[] {
  const found: ParsedAssertion[] = [];

  for (const { node, links } of wholeChains(nodesOfType(root, "call"))) {
    const [verb, operands] = readAssertion(links, node) ?? [];
    if (verb === undefined || !operands) continue;
    found.push({ ...spanOf(node), verb, operands: operands.map((part) => nodeText(source, part)) });
  }

  return found;
}

export const rubyDialect: Dialect = { tests, assertions };
