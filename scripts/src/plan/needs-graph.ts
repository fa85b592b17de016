interface Node {
  id: string;
  needs: readonly string[];
}

/**
 * A topological sort: each node comes after those that it needs. Also returns the cycles that
 * prevent such an order. A need that names no node is ignored.
 */
export function sortByNeeds<T extends Node>(
  nodes: readonly T[],
): { sorted: T[]; cycles: string[][] } {
  const byId = new Map(nodes.map((node) => [node.id, node]));
  const finished = new Set<string>();
  const ancestors = new Set<string>();
  const sorted: T[] = [];
  const cycles: string[][] = [];

  const visit = (node: T | undefined): void => {
    if (!node || finished.has(node.id)) return;
    if (ancestors.has(node.id)) {
      const ids = [...ancestors];
      cycles.push([...ids.slice(ids.indexOf(node.id)), node.id]);
      return;
    }

    ancestors.add(node.id);
    for (const need of node.needs) visit(byId.get(need));
    ancestors.delete(node.id);
    finished.add(node.id);
    sorted.push(node);
  };

  for (const node of nodes) visit(node);
  return { sorted, cycles };
}
