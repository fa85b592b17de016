export type Edges<Node> = (node: Node) => readonly Node[];

/** The place of a node whose group is complete: larger than any real place. */
const CLOSED = 2 ** 30;

interface Visit<Node> {
  targets: readonly Node[];
  /** How many of the targets have been followed. */
  followed: number;
  /** The node's index in the stack of nodes whose group is still open. */
  place: number;
  /** The lowest index in that stack that the node can reach (Tarjan's "lowlink"). */
  reaches: number;
}

/**
 * The groups of two or more nodes that can all reach each other, by Tarjan's algorithm. It does not
 * recurse, since a long chain of imports would overflow the stack.
 */
export function cyclicGroups<Node>(nodes: Iterable<Node>, next: Edges<Node>): Node[][] {
  const groups: Node[][] = [];
  const places = new Map<Node, number>();
  const open: Node[] = [];
  const path: Visit<Node>[] = [];

  const enter = (node: Node): void => {
    const place = open.push(node) - 1;
    places.set(node, place);
    path.push({ targets: next(node), followed: 0, place, reaches: place });
  };

  const leave = ({ place, reaches }: Visit<Node>): void => {
    path.pop();
    const caller = path.at(-1);
    if (caller) caller.reaches = Math.min(caller.reaches, reaches);
    if (reaches < place) return;

    const group = open.splice(place);
    for (const node of group) places.set(node, CLOSED);
    if (group.length > 1) groups.push(group);
  };

  for (const start of nodes) {
    if (!places.has(start)) enter(start);
    for (let visit = path.at(-1); visit; visit = path.at(-1)) {
      const target = visit.targets[visit.followed++];
      const place = target === undefined ? undefined : places.get(target);
      if (target === undefined) leave(visit);
      else if (place === undefined) enter(target);
      else visit.reaches = Math.min(visit.reaches, place);
    }
  }

  return groups;
}

/** The shortest path from a node back to itself, without the node's repeat at the end. */
export function shortestCycle<Node>(start: Node, next: Edges<Node>): Node[] {
  const ways = new Map([[start, [start]]]);
  for (const [node, way] of ways) {
    for (const target of next(node)) {
      if (target === start) return way;
      if (!ways.has(target)) ways.set(target, [...way, target]);
    }
  }
  return [];
}
