export type Edges<Node> = (node: Node) => readonly Node[];

const CLOSED = 2 ** 30;

interface Visit<Node> {
  targets: readonly Node[];
  /** How many of the targets have been followed. */
  followed: number;
  /** Its place among the nodes whose group is still open. */
  place: number;
  /** The earliest such place that it can reach. */
  reaches: number;
}

/** The groups of two or more nodes that can all reach each other (Tarjan). No recursion, since import chains run deep. */
export function tangles<Node>(nodes: Iterable<Node>, next: Edges<Node>): Node[][] {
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
