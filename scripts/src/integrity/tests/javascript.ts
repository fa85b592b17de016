import { nodesOfType, type SyntaxNode } from "../../source/syntax-tree.ts";
import type { SourceFile } from "../source-file.ts";
import { type ChainLink, chainArguments, chainName, wholeChains } from "./chains.ts";
import {
  type Declaration,
  type Dialect,
  type Marker,
  nodeText,
  type ParsedAssertion,
  placeOf,
  skipsIn,
  spanOf,
} from "./dialect.ts";

/** The chain that declares a test or suite. Groups: an `x` or `f` prefix, and the modifiers. */
const DECLARES =
  /^(?:([xf]?)(?:describe|suite|context|it|test|specify)|(?:\w?t|tap|Deno)\.test)((?:\.(?:only|skip|todo|fixme|fails?|failing|skipIf|runIf|if|each|for|concurrent|sequential|serial|parallel|describe|prop))*)$/;
const SKIP_CALL =
  /\b(?:this|t|ctx|context|test)\.(?:skip|todo|fixme)\(|(?<![\w$.])(?:skip|pending)\(\)/g;
/** `expect`, `assert`, and the `t.*` of tap and AVA. */
const ASSERTS =
  /^(?:(?:\w?t\.)?(?:assert|expect)|\w?t\.(?:ok|notOk|is|not|true|false|truthy|falsy|like|same|match|regex|error|ifError|snapshot|rejects|\w*(?:[eE]quals?|[tT]hrows?)\w*)$)/;
/** Functions of `node:assert` that are imported by name. They count only as a statement. */
const BARE_ASSERT = /^(?:ok|is|same|match|throws|rejects|equal|(?:deep|strict|not)\w*Equal)$/;
/** `expect.any(String)` and the like are values to compare with, not assertions. */
const MATCHER_VALUE = /^expect\.(?!soft|poll|element|assertions|hasAssertions|fail|unreachable)/;

const MAY_DECLARE =
  /(?:await )?(?:[xf]?(?:describe|suite|context|it|test|specify)|(?:\w?t|tap|Deno)\.test)\b/y;
const MAY_ASSERT =
  /(?:await )?(?:assert|expect|\w?t\s*\.|(?:ok|is|same|match|throws|rejects|\w*[eE]qual)\()/y;

/** Each step through a node is a call into WASM, so most nodes are ruled out by their text. */
function startingWith(pattern: RegExp, { code }: SourceFile, nodes: SyntaxNode[]): SyntaxNode[] {
  return nodes.filter(({ startIndex }) => {
    pattern.lastIndex = startIndex;
    return pattern.test(code);
  });
}

interface Call extends Declaration {
  isSuite: boolean;
}

const isText = (node: SyntaxNode | undefined): boolean => /string$/.test(node?.type ?? "");

function markersOf(words: string[], options: string, offset: number, owner: string): Marker[] {
  const has = (...names: string[]): boolean => names.some((name) => words.includes(name));
  const [, skip] = /\b(?:skip|todo)\s*:\s*(?!false\b)(\S+)/.exec(options) ?? [];
  const always = has("x", "skip", "fixme") || /^(?:true|["'])/.test(skip ?? "");

  const markers: Marker[] = [];
  if (always || skip || has("todo", "skipIf", "runIf", "if", "fail", "fails", "failing")) {
    markers.push({ kind: "test-skipped", offset, owner, conditional: !always });
  }

  if (has("f", "only") || /\bonly\s*:\s*true/.test(options)) {
    markers.push({ kind: "test-focused", offset, owner, conditional: false });
  }
  return markers;
}

function declaredBy(
  source: SourceFile,
  node: SyntaxNode,
  links: ChainLink[],
  parent: Call | undefined,
): Call | undefined {
  const [chain, prefix = "", modifiers = ""] = DECLARES.exec(chainName(links)) ?? [];
  const [first, ...rest] = links.at(-1)?.args ?? [];
  if (!chain || !first || (rest.length === 0 && !isText(first))) return undefined;
  // Playwright's `test.skip(condition, reason)` declares nothing.
  if (rest.length === 1 && isText(rest[0])) return undefined;

  const name = first.text.replace(/^["'`]|["'`]$|\\/g, "").replace(/\s+/g, " ");
  const title = parent ? `${parent.title} > ${name}` : name;
  const options = rest.find(({ type }) => type === "object");
  const run = rest.findLast(({ type }) => type !== "object" && type !== "number");

  // A test with no function is pending.
  const words = [prefix, ...modifiers.split("."), run ? "" : "todo"];
  const own = markersOf(words, options ? nodeText(source, options) : "", node.startIndex, title);
  return {
    name,
    title,
    ...placeOf(node, run?.childForFieldName("body") ?? run),
    markers: [...(parent?.markers ?? []), ...own],
    isSuite: /describe|suite|context/.test(chain),
  };
}

function tests(root: SyntaxNode, source: SourceFile): Declaration[] {
  const calls: Call[] = [];
  const enclosing: Call[] = [];

  const candidates = startingWith(MAY_DECLARE, source, nodesOfType(root, "call_expression"));
  for (const { node, links } of wholeChains(candidates)) {
    while ((enclosing.at(-1)?.end ?? Number.POSITIVE_INFINITY) <= node.startIndex) enclosing.pop();
    const call = declaredBy(source, node, links, enclosing.at(-1));
    if (!call) continue;
    calls.push(call);
    enclosing.push(call);
  }

  return calls
    .filter(({ isSuite }) => !isSuite)
    .map((test) => ({
      ...test,
      markers: [...test.markers, ...skipsIn(source.code, test, SKIP_CALL, test.title)],
    }));
}

const isStatement = ({ parent }: SyntaxNode): boolean =>
  /^(?:expression_statement|await_expression)$/.test(parent?.type ?? "");

function assertionOf(
  source: SourceFile,
  node: SyntaxNode,
  links: ChainLink[],
): ParsedAssertion | undefined {
  const textsOf = (nodes: SyntaxNode[]): string[] => nodes.map((part) => nodeText(source, part));

  const should = links.findIndex(({ name }) => name === "should");
  const subject = links[should - 1];
  if (subject) {
    const rest = links.slice(should);
    const operands = textsOf([subject.node, ...chainArguments(rest)]);
    return { ...spanOf(node), operands, verb: chainName(rest) };
  }

  const called = links.findIndex(({ args }) => args);
  const head = chainName(links.slice(0, called + 1));
  const asserts = ASSERTS.test(head) || (BARE_ASSERT.test(head) && isStatement(node));
  if (!asserts || MATCHER_VALUE.test(head)) return undefined;

  if (head !== "expect" && head !== "expect.soft") {
    return { ...spanOf(node), operands: textsOf(chainArguments(links)), verb: chainName(links) };
  }

  // A matcher that is named but not called checks nothing.
  const matchers = links
    .slice(called + 1)
    .filter(({ name, args }) => args || !/^to[A-Z]/.test(name));
  // An `expect(x)` that is stored or passed on gets its matcher elsewhere.
  if (matchers.length === 0 && !isStatement(node)) return undefined;

  // A second argument of `expect` is only a message.
  const operands = [...chainArguments(links).slice(0, 1), ...chainArguments(matchers)];
  return { ...spanOf(node), operands: textsOf(operands), verb: chainName(matchers) };
}

function assertions(root: SyntaxNode, source: SourceFile): ParsedAssertion[] {
  const nodes = nodesOfType(root, "call_expression", "member_expression");
  return wholeChains(
    source.code.includes(".should") ? nodes : startingWith(MAY_ASSERT, source, nodes),
  )
    .map(({ node, links }) => assertionOf(source, node, links))
    .filter((found) => found !== undefined);
}

export const javascriptDialect: Dialect = { tests, assertions };
