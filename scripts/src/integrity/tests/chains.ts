// Reads chains of calls and members, such as `expect(a).not.toBe(1)`, in JavaScript, Java, C# and
// Ruby. The grammars name the same parts differently.
import { partsOf, type SyntaxNode } from "../../source/syntax-tree.ts";

/** One name in a chain. `args` is undefined where it is not called. */
export interface ChainLink {
  name: string;
  args: SyntaxNode[] | undefined;
  node: SyntaxNode;
}

const RECEIVER_FIELDS = ["object", "receiver", "expression"];
const NAME_FIELDS = ["property", "name", "method", "field"];
const CALL_OF_EXPRESSION = /^(?:call|invocation)_expression$/;
const MEMBER = /^(?:member_(?:access_)?expression|field_access|method_invocation|call)$/;

function firstField(node: SyntaxNode, fields: string[]): SyntaxNode | undefined {
  for (const field of fields) {
    const child = node.childForFieldName(field);
    if (child) return child;
  }
  return undefined;
}

function argumentNodes(call: SyntaxNode): SyntaxNode[] | undefined {
  const list = call.childForFieldName("arguments");
  if (!list) return undefined;
  return list.type === "template_string" ? [list] : partsOf(list);
}

/** The links of the chain that ends in a node, from its start. `f(1)(2)` has a link with no name. */
export function chainOf(end: SyntaxNode): ChainLink[] {
  const links: ChainLink[] = [];
  let node: SyntaxNode | undefined = end;

  while (node) {
    const outer: SyntaxNode = node;
    const args = argumentNodes(outer);
    let named =
      (CALL_OF_EXPRESSION.test(outer.type) && outer.childForFieldName("function")) || outer;
    // The TypeScript grammar reads `await f<T>()` as a call of `await f`.
    if (named.type === "await_expression") named = partsOf(named)[0] ?? named;

    if (named !== outer && CALL_OF_EXPRESSION.test(named.type)) {
      links.push({ name: "", args, node: outer });
      node = named;
    } else if (MEMBER.test(named.type)) {
      const name = firstField(named, NAME_FIELDS)?.text.replace(/<.*/s, "") ?? "";
      links.push({ name, args, node: outer });
      node = firstField(named, RECEIVER_FIELDS);
    } else {
      const isName = /identifier|constant|this|generic_name/.test(named.type);
      links.push({ name: isName ? named.text.replace(/<.*/s, "") : "", args, node: outer });
      node = undefined;
    }
  }

  return links.reverse();
}

/** The chains among some nodes, each once and at its full length. */
export function wholeChains(
  nodes: readonly SyntaxNode[],
): { node: SyntaxNode; links: ChainLink[] }[] {
  const seen = new Set<number>();
  const chains: { node: SyntaxNode; links: ChainLink[] }[] = [];

  // An outer node comes before those inside it.
  for (const node of nodes) {
    if (seen.has(node.id)) continue;

    const links = chainOf(node);
    for (const link of links) {
      seen.add(link.node.id);
      seen.add(link.node.childForFieldName("function")?.id ?? node.id);
    }
    chains.push({ node, links });
  }

  return chains;
}

export const chainName = (links: readonly ChainLink[]): string =>
  links
    .map(({ name }) => name)
    .filter(Boolean)
    .join(".");

export const chainArguments = (links: readonly ChainLink[]): SyntaxNode[] =>
  links.flatMap(({ args }) => args ?? []);
