import { rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { failuresOf } from "../../scripts/src/gate/failures.ts";
import { narrowCommand } from "../../scripts/src/gate/narrow/narrow-command.ts";
import { longTest } from "../support/long.ts";
import { scratchDir, writeFiles } from "../support/scratch.ts";
import { byName, detectedRepo, gateRepo, installTools, setEnv } from "./gate-rig.ts";

type Project = ReturnType<typeof gateRepo> & { outside: string };

function project(): Project {
  const outside = scratchDir({ "linked/index.js": "1", "crate/lib.rs": "1" });
  const repo = gateRepo(
    { commands: { test: "sh check.sh" } },
    {
      ".gitignore": "node_modules\ndist\n.env*\ncoverage\n*.log\n",
      "check.sh": 'echo ran >> "$TRACE"; echo "$DATABASE"; mkdir -p coverage; date > coverage/a',
      "app.js": "const { REGION } = process.env;",
      "Cargo.toml": `lib = { path = "${outside}/crate" }`,
      "dist/a.js": "1",
      "api/.env.ci": "A=1",
      "api/a.txt": "",
      "node_modules/@s/dep/package.json": "{}",
    },
  );
  symlinkSync(join(outside, "linked"), join(repo.root, "node_modules/linked"));
  return { ...repo, outside };
}

test("a receipt ends with each change that git does not see, and with no other", async () => {
  const repo = project();
  const changes: Record<string, () => void> = {
    "a rebuilt dist": () => repo.write({ "dist/a.js": "2" }),
    "a deleted dist": () => rmSync(join(repo.root, "dist"), { recursive: true }),
    "a nested .env": () => repo.write({ "api/.env.ci": "A=2" }),
    "an install that leaves no marker": () =>
      repo.write({ "node_modules/@s/dep/package.json": "{ }" }),
    "a linked package": () => writeFiles(repo.outside, { "linked/index.js": "2" }),
    "a path dependency": () => writeFiles(repo.outside, { "crate/lib.rs": "2" }),
    "a variable in a script": () => setEnv("DATABASE", "other"),
    "a variable in the code": () => setEnv("REGION", "other"),
  };
  const isCached = async () => byName(await repo.gate({ only: ["test"] })).test?.cached;

  await isCached();
  for (const [name, change] of Object.entries(changes)) {
    change();
    expect([await isCached(), await isCached()], name).toEqual([false, true]);
  }

  repo.write({ "debug.log": "x", "coverage/b": "x" });
  setEnv("UNRELATED", "1");
  expect(await isCached()).toBe(true);
});

describe("in a workspace, a change reruns its package and those that use it", () => {
  const member = (name: string, more = {}) =>
    JSON.stringify({ name: `@s/${name}`, scripts: { test: `echo ${name} >> "$TRACE"` }, ...more });

  async function expectReruns(scripts: object) {
    const repo = detectedRepo({
      "package.json": JSON.stringify({ workspaces: ["p/*"], scripts }),
      "p/core/package.json": member("core"),
      "p/declares/package.json": member("declares", { dependencies: { "@s/core": "*" } }),
      "p/imports/package.json": member("imports"),
      "p/imports/a.js": 'import "../declares/index.js";',
      "p/alone/package.json": member("alone"),
    });
    const rerunsAfter = async (file: string) => {
      const before = repo.trace().length;
      repo.write({ [file]: "edited" });
      expect((await repo.gate()).passed).toBe(true);
      return repo.trace().slice(before).sort();
    };

    expect(await rerunsAfter("shared.js")).toEqual(["alone", "core", "declares", "imports"]);
    expect(await rerunsAfter("p/core/a.js")).toEqual(["core", "declares", "imports"]);
    expect(await rerunsAfter("p/alone/a.js")).toEqual(["alone"]);
    expect(await rerunsAfter("p/alone/a.js")).toEqual([]);
    expect(await rerunsAfter("other.js")).toHaveLength(4);
  }

  test("with no root script", () => {
    // npm itself takes a quarter of a second to start.
    installTools({ npm: 'basename "$PWD" >> "$TRACE"' });
    return expectReruns({});
  });
  longTest("with one for all members", () => expectReruns({ test: "npm test --workspaces" }));
});

test("a named test goes to its own part alone, and a failure names that part's folder", async () => {
  installTools({ npm: 'echo "$(basename "$PWD") $*" >> "$TRACE"; exit 1' });
  const manifest = JSON.stringify({ scripts: { test: "node --test" } });
  const repo = detectedRepo({
    "api/package.json": manifest,
    "api/a.test.js": "",
    "web/package.json": manifest,
  });

  const run = await repo.gate({ variant: "per-file", files: ["api/a.test.js"] });
  expect(repo.trace()).toEqual(["api test -- a.test.js"]);
  expect(failuresOf(run)).toMatchObject([{ command: "cd api && npm test -- a.test.js" }]);
});

test("related tests include those that start, bundle or read the changed file", async () => {
  const cwd = scratchDir({
    "cli.js": "",
    "unit.test.js": 'require("./cli.js")',
    "spawns.test.js": 'require("node:child_process")',
    "reads.test.js": 'readFileSync("cli.js")',
    "test/bundle-helper.js": 'import "esbuild"',
  });
  const narrowed = await narrowCommand("jest", cwd, {
    files: [join(cwd, "cli.js")],
    named: false,
    shared: false,
  });
  expect(narrowed?.command).toBe(
    "jest --findRelatedTests cli.js spawns.test.js test/bundle-helper.js reads.test.js",
  );
});
