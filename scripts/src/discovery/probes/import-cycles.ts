import { cyclicGroups, type Edges, shortestCycle } from "../cycles.ts";
import { type Import, importGraph } from "../project/imports.ts";
import type { ProjectFile } from "../project/project-file.ts";
import type { Probe, RawFinding } from "../types.ts";

type ImportGraph = ReadonlyMap<ProjectFile, Import[]>;

/** For each of the product's files, the other files that loading it loads. */
function eagerEdges(graph: ImportGraph): Map<ProjectFile, ProjectFile[]> {
  const edges = new Map<ProjectFile, ProjectFile[]>();
  for (const [file, imports] of graph) {
    if (file.role !== "own" || file.name.endsWith(".d.ts")) continue;

    const loaded: ProjectFile[] = [];
    for (const { target, eager } of imports) {
      if (target && target !== file && eager) loaded.push(target);
    }
    edges.set(file, loaded);
  }
  return edges;
}

/** One finding for a group of files that all import each other, shown by one short cycle in it. */
function cycleFinding(
  group: ProjectFile[],
  graph: ImportGraph,
  next: Edges<ProjectFile>,
): RawFinding {
  const first = group.reduce((least, file) => (file.path < least.path ? file : least));
  const cycle = shortestCycle(first, next);
  const evidence = cycle.map((file, at) => {
    const following = cycle[(at + 1) % cycle.length];
    const link = graph.get(file)?.find(({ eager, target }) => eager && target === following);
    return file.quote(link?.index ?? 0);
  });

  const chain = [...cycle, first].map(({ name }) => name).join(" → ");
  const others = group.length > cycle.length ? `, in a tangle of ${group.length} files` : "";
  // A Python package that re-exports its modules, and a component that renders itself, are cycles
  // by design.
  const byDesign = cycle.some(({ name }) => /^__init__\.py$|\.(?:vue|svelte)$/.test(name));

  return {
    rule: "import-cycle",
    key: "",
    title: `Import cycle: ${chain}${others}`,
    severity: "medium",
    confidence: byDesign ? 50 : 85,
    file: first.path,
    line: evidence[0]?.line,
    evidence,
    fix: "Move what both sides need into a file of its own, or import types only.",
  };
}

export const importCycles: Probe = {
  name: "import-cycles",
  scopes: ["arch"],
  run({ project }) {
    const graph = importGraph(project);
    if (graph.size === 0) {
      return { skipped: "It reads JavaScript, TypeScript and Python, and there is none." };
    }

    const edges = eagerEdges(graph);
    const next = (file: ProjectFile): ProjectFile[] => edges.get(file) ?? [];
    const groups = cyclicGroups(edges.keys(), next);
    return { findings: groups.map((group) => cycleFinding(group, graph, next)) };
  },
};
