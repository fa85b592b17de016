interface Node {
  id: string;
  needs: readonly string[];
}

/** The nodes with each after all that it needs, and the cycles that made that impossible. Unknown needs are passed over. */
export function sortByNeeds<T extends Node>(
  nodes: readonly T[],
): { sorted: T[]; cycles: string[][] } {
  const byId = new Map(nodes.map((node) => [node.id, node]));
  const finished = new Set<string>();
  const trail = new Set<string>();
  const sorted: T[] = [];
  const cycles: string[][] = [];

  const visit = (node: T | undefined): void => {
    if (!node || finished.has(node.id)) return;
    if (trail.has(node.id)) {
      const ids = [...trail];
      cycles.push([...ids.slice(ids.indexOf(node.id)), node.id]);
      return;
    }

    trail.add(node.id);
    for (const need of node.needs) visit(byId.get(need));
    trail.delete(node.id);
    finished.add(node.id);
    sorted.push(node);
  };

  for (const node of nodes) visit(node);
  return { sorted, cycles };
}
