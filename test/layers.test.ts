import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { PLUGIN_ROOT } from "./support/cli.ts";
import {
  cycles,
  importsIn,
  readImports,
  sourceFiles,
  upwardImports,
} from "./support/import-graph.ts";

/** A folder may import only from those before it. */
const ORDER = [
  "errors text process store network config source secrets git",
  "scope gate guard integrity review plan tracker learning engine runners",
  "vault authoring discovery session doctor repo-audit prd bootstrap demo autopilot workflow release second-opinion",
  "hooks editors mcp dashboard cli",
].flatMap((layer) => layer.split(" "));

/** Test folders that belong to no one source folder. */
const TESTS_OF_THE_WHOLE = [
  "bench",
  "formats",
  "host",
  "launcher",
  "node_modules",
  "support",
  "tools",
];

const SOURCE = `${PLUGIN_ROOT}/scripts/src`;
const EXPORTED_NAME = /^export (?:async )?(?:function|const|class|interface|type) (\w+)/gm;

const foldersIn = (path: string) =>
  readdirSync(`${PLUGIN_ROOT}/${path}`, { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map((entry) => entry.name);

describe("the source", () => {
  const imports = readImports(SOURCE);

  test("has exactly the folders in the order", () => {
    expect(foldersIn("scripts/src").sort()).toEqual(ORDER.toSorted());
  });

  test("imports only from earlier folders", () => {
    expect(imports).toContainEqual({ from: "engine/decide.ts", to: "engine/state.ts" });
    expect(upwardImports(imports, ORDER)).toEqual([]);
  });

  test("has no cycle among files or subfolders", () => {
    expect(cycles(imports)).toEqual([]);
  });

  test("exports each name once", () => {
    // The CLI and the launcher look these up in each module by name.
    const conventions = ["register", "handle", "warmUp"];
    const names = sourceFiles(SOURCE)
      .flatMap((file) => [...readFileSync(`${SOURCE}/${file}`, "utf8").matchAll(EXPORTED_NAME)])
      .map(([, name]) => name)
      .filter((name) => !conventions.includes(name));

    expect(names).toContain("decideMove");
    expect(names.filter((name, index) => names.indexOf(name) !== index)).toEqual([]);
  });

  test("is mirrored by the test folders", () => {
    const known = [...ORDER, ...TESTS_OF_THE_WHOLE];
    expect(foldersIn("test").filter((folder) => !known.includes(folder))).toEqual([]);
  });

  test("is listed in the same order on the architecture page", () => {
    const page = readFileSync(`${PLUGIN_ROOT}/docs/architecture.md`, "utf8");
    const listed = [...page.matchAll(/^\|[^|]*\| `([a-z-]+)\/` \|/gm)].map(([, folder]) => folder);
    expect(listed).toEqual(ORDER);
  });
});

describe("the check itself", () => {
  test.each([
    ['import { a } from "../high/a.ts";'],
    ['import type { A } from "../high/a.ts";'],
    ['export { a } from "../high/a.ts";'],
    ['import "../high/a.ts";'],
    ['const { a } = await import(\n  "../high/a.ts"\n);'],
    ['type A = import("../high/a.ts").A;'],
    ['import validate from "../high/a.ts?validator";'],
  ])("sees %j point up", (text) => {
    expect(upwardImports(importsIn("low/b.ts", text), ["low", "high"])).toEqual([
      "low/b.ts -> high/a.ts",
    ]);
  });

  test("sees a cycle of files", () => {
    const imports = [
      { from: "x/a.ts", to: "x/b.ts" },
      { from: "x/b.ts", to: "x/c.ts" },
      { from: "x/c.ts", to: "x/a.ts" },
    ];
    expect(cycles(imports)).toEqual(["x/a.ts -> x/b.ts -> x/c.ts -> x/a.ts"]);
  });

  test("sees a cycle of subfolders whose files have none", () => {
    const imports = [
      { from: "x/one/a.ts", to: "x/two/b.ts" },
      { from: "x/two/c.ts", to: "x/one/d.ts" },
    ];
    expect(cycles(imports)).toEqual(["x/one -> x/two -> x/one"]);
  });
});
