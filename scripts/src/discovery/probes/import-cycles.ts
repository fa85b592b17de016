import { shortestLoop, tangles } from "../cycles.ts";
import { importGraph } from "../project/imports.ts";
import type { ProjectFile } from "../project/project-file.ts";
import type { Lead, Probe } from "../types.ts";

export const importCycles: Probe = {
  name: "import-cycles",
  scopes: ["arch"],
  run({ project }) {
    const graph = importGraph(project);
    if (graph.size === 0) {
      return { skipped: "It reads JavaScript, TypeScript and Python, and there is none." };
    }

    const edges = new Map<ProjectFile, ProjectFile[]>();
    for (const [file, imports] of graph) {
      if (file.role !== "own" || file.name.endsWith(".d.ts")) continue;
      const loaded: ProjectFile[] = [];
      for (const found of imports) {
        if (found.target && found.target !== file && found.eager) loaded.push(found.target);
      }
      edges.set(file, loaded);
    }

    const next = (file: ProjectFile): ProjectFile[] => edges.get(file) ?? [];
    const leads = tangles(edges.keys(), next).map((group): Lead => {
      const first = group.reduce((least, file) => (file.path < least.path ? file : least));
      const loop = shortestLoop(first, next);
      const evidence = loop.map((file, at) => {
        const following = loop[(at + 1) % loop.length];
        return file.quote(
          graph.get(file)?.find(({ eager, target }) => eager && target === following)?.index ?? 0,
        );
      });

      const others = group.length > loop.length ? `, in a tangle of ${group.length} files` : "";
      // A Python package that re-exports its modules, and a component that renders itself, are loops by design.
      const byDesign = loop.some(({ name }) => /^__init__\.py$|\.(?:vue|svelte)$/.test(name));
      return {
        rule: "import-cycle",
        key: "",
        title: `Import cycle: ${[...loop, first].map(({ name }) => name).join(" → ")}${others}`,
        severity: "medium",
        confidence: byDesign ? 50 : 85,
        file: first.path,
        line: evidence[0]?.line,
        evidence,
        fix: "Move what both sides need into a file of its own, or import types only.",
      };
    });

    return { leads };
  },
};
