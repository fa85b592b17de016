import { posix } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { cyclicGroups } from "../../scripts/src/discovery/cycles.ts";
import { importGraph } from "../../scripts/src/discovery/project/imports.ts";
import { openProject } from "../../scripts/src/discovery/project/open-project.ts";
import { jsResolver } from "../../scripts/src/discovery/project/resolve-import.ts";
import { scratchDir } from "../support/scratch.ts";

const RUNS = { seed: 3, numRuns: 300 };

test("imports read the same at the top of a file as after other code", async () => {
  const head = [
    '/** import a from "in-a-comment" **/',
    '// import b from "in-a-comment"',
    'import c, { d } from "plain";',
    "import type {\n  E,\n} from 'types'",
    'import { type F, type G } from "inline-types";',
    'import { typed } from "named-like-a-type";',
    'export * as h from "passed-on";',
    "export type { E }",
    'import i from "after-a-type";',
    "const text = `import j from 'in-a-string'`;",
    'const later = () => import("on-demand");',
  ].join("\n");

  const project = await openProject(scratchDir({ "top.ts": head, "late.ts": `run(); ${head}` }));
  const read = [...importGraph(project)].map(([file, imports]) =>
    imports.map(({ specifier, index, eager, typeOnly }) => [
      specifier,
      file.quote(index).line,
      eager,
      typeOnly,
    ]),
  );

  const expected = [
    ["plain", 3, true, false],
    ["types", 6, false, true],
    ["inline-types", 7, false, true],
    ["named-like-a-type", 8, true, false],
    ["passed-on", 9, true, false],
    ["after-a-type", 11, true, false],
    ["on-demand", 13, false, false],
  ];

  expect(read).toEqual([expected, expected]);
});

test("a relative import leads where the path does", async () => {
  const folders = ["", "a", "b", "a/a", "a/b"];
  const project = await openProject(
    scratchDir(Object.fromEntries(folders.map((at) => [posix.join(at, "index.ts"), ""]))),
  );
  const parts = fc.array(fc.constantFrom("..", "..", ".", "a", "b", ""), { maxLength: 3 });
  const start = fc.constantFrom(".", "..");
  const end = fc.constantFrom("", "/index", "/index.js", "/index.ts?raw");
  const holds = fc.property(
    fc.constantFrom(...folders),
    start,
    parts,
    end,
    (folder, first, rest, ending) => {
      const way = [first, ...rest].join("/");
      const expected = project.byPath.get(posix.join(folder, way, "index.ts"));
      expect(jsResolver(project, folder)(way + ending)?.path).toBe(expected?.path);
    },
  );
  fc.assert(holds, RUNS);
});

test("a tangle is exactly the nodes that can all reach each other", () => {
  const graphs = fc.array(fc.array(fc.nat(7), { maxLength: 2 }), { minLength: 8, maxLength: 8 });
  const holds = fc.property(graphs, (edges) => {
    const reach = edges.map((_, start) => {
      const reached = new Set([start]);
      for (const node of reached) for (const target of edges[node]) reached.add(target);
      return [...reached];
    });
    const groups = reach.map((nodes, start) =>
      nodes
        .filter((node) => reach[node].includes(start))
        .sort()
        .join(""),
    );

    const found = cyclicGroups(edges.keys(), (node) => edges[node]).map((group) =>
      group.sort().join(""),
    );
    expect(found.sort()).toEqual([...new Set(groups)].filter(({ length }) => length > 1).sort());
  });
  fc.assert(holds, RUNS);
});
