export type Edges<Node> = (node: Node) => readonly Node[];

/** The nodes in the order that a depth-first search finishes them. No recursion, since import chains run deep. */
function finishOrder<Node>(nodes: Iterable<Node>, next: Edges<Node>): Node[] {
  const seen = new Set<Node>();
  const order: Node[] = [];
  const stack = [...nodes].map((node) => ({ node, leaving: false }));
  for (let step = stack.pop(); step; step = stack.pop()) {
    if (step.leaving) order.push(step.node);
    if (seen.has(step.node)) continue;
    seen.add(step.node);
    stack.push({ node: step.node, leaving: true });
    for (const node of next(step.node)) if (!seen.has(node)) stack.push({ node, leaving: false });
  }
  return order;
}

/** The groups of two or more nodes that can all reach each other (Kosaraju's algorithm). */
export function tangles<Node>(nodes: Iterable<Node>, next: Edges<Node>): Node[][] {
  const order = finishOrder(nodes, next).reverse();
  const place = new Map(order.map((node, at) => [node, at]));
  // In this order only an edge that closes a loop points backwards.
  if (order.every((node, at) => next(node).every((target) => (place.get(target) ?? at) >= at))) return [];
  const sources = new Map(order.map((node) => [node, [] as Node[]]));
  for (const node of order) for (const target of next(node)) sources.get(target)?.push(node);
  const placed = new Set<Node>();
  return order.flatMap((start) => {
    if (placed.has(start)) return [];
    placed.add(start);
    const group = [start];
    for (const node of group) {
      for (const source of sources.get(node) ?? []) {
        if (placed.has(source)) continue;
        placed.add(source);
        group.push(source);
      }
    }
    return group.length > 1 ? [group] : [];
  });
}

/** The shortest way from a node back to itself, without its repeat at the end. */
export function shortestLoop<Node>(start: Node, next: Edges<Node>): Node[] {
  const ways = new Map([[start, [start]]]);
  for (const [node, way] of ways) {
    for (const target of next(node)) {
      if (target === start) return way;
      if (!ways.has(target)) ways.set(target, [...way, target]);
    }
  }
  return [];
}
