import { chmodSync, rmSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { cyclicGroups, shortestCycle } from "../../scripts/src/discovery/cycles.ts";
import { runDiscovery } from "../../scripts/src/discovery/run-discovery.ts";
import { makeRepo } from "../support/repo.ts";
import { scratchDir } from "../support/scratch.ts";
import { commitDaysAgo, configWith, daysAgo, found, issueFile, moduleWith } from "./support.ts";

test("import cycles are found through extensions, index files and aliases, but not through types or lazy loads", async () => {
  const root = scratchDir({
    "tsconfig.json": '{ "compilerOptions": { "paths": { "@/*": ["./src/*"], }, }, } // comment',
    "src/a.ts": '\nimport { b } from "./lib/b.js";',
    "src/lib/b.ts": 'export {\n  c,\n} from "../c";',
    "src/c/index.ts": 'import "@/a";',
    "src/d.ts":
      'import type { E } from "./e";\nimport { type F } from "./e";\nconst load = () => import("./e");',
    "src/e.ts": 'import { d } from "./d";',
    "old/f.js": 'const g = require("./g");',
    "old/g.js": 'const f = require("./f");',
    "old/h.js": 'function late() {\n  return require("./i");\n}\n// require("./i")',
    "old/i.js": 'const h = require("./h");',
    "app/__init__.py": "",
    "app/one.py": "from app import two",
    "app/two.py": "from .one import thing",
    "app/three.py": "if TYPE_CHECKING:\n    from .four import X",
    "app/four.py": "import app.three",
  });
  expect(await found(root, "import-cycles")).toEqual([
    "import-cycle app/one.py:1",
    "import-cycle old/f.js:1",
    "import-cycle src/a.ts:2",
  ]);
});

test("a node is in a cyclic group exactly when a cycle leads back to it", () => {
  const edges = fc.array(fc.tuple(fc.nat(7), fc.nat(7)), { maxLength: 14 });
  const nodes = [0, 1, 2, 3, 4, 5, 6, 7];
  const holds = fc.property(edges, (pairs) => {
    const next = (node: number) =>
      pairs.filter(([from, to]) => from === node && to !== node).map(([, to]) => to);
    expect(cyclicGroups(nodes, next).flat().sort()).toEqual(
      nodes.filter((node) => shortestCycle(node, next).length > 0),
    );
  });
  fc.assert(holds, { seed: 7, numRuns: 300 });
});

test("source counts as tested when a test loads it, is named for it, or shares its Go package", async () => {
  const root = scratchDir({
    "src/core/cart.ts": moduleWith('import "./price.ts";\n'),
    "src/core/price.ts": moduleWith(),
    "src/named/tax.ts": moduleWith(),
    "src/bare/mail.ts": moduleWith(),
    "src/tiny/index.ts": "export const a = 1;",
    "test/shop.test.ts": 'import "../src/core/cart.ts";',
    "test/tax.test.ts": "",
    "store/db.go": moduleWith(),
    "store/all_test.go": "",
    "web/serve.go": moduleWith(),
    "ci/release.sh": moduleWith(),
  });

  expect(await found(root, "untested-source")).toEqual([
    "untested-folder src/bare",
    "untested-folder web",
  ]);
  expect(
    await found(
      scratchDir({ "a/one.ts": moduleWith(), "b/two.py": moduleWith() }),
      "untested-source",
    ),
  ).toEqual(["no-tests"]);
});

const DEPENDING = {
  "package.json": JSON.stringify(
    {
      name: "shop",
      scripts: { start: "pm2 start ." },
      dependencies: { idle: "1", ms: "1", pm2: "1", themed: "1", tslib: "1" },
      devDependencies: { "@types/estree": "1" },
    },
    null,
    2,
  ),
  "package-lock.json": '{ "packages": { "node_modules/idle": {} } }',
  "src/a.ts": [
    'import pad from "left-pad/lib";',
    'import ms from "ms";',
    'import fs from "fs";',
    'import type { Node } from "estree";',
    'import self from "shop/b";',
    'import alias from "@/b";',
    'const optional = () => import("sharp");',
    "const sample = 'import x from \"quoted\"';",
  ].join("\n"),
  "src/site.css": '@import "themed/base.css";',
  "packages/inner/package.json": "{}",
  "packages/inner/a.js": 'require("ms");',
};

test("dependencies that nothing names are unused, and imports that no manifest names are undeclared", async () => {
  const root = scratchDir({
    ...DEPENDING,
    "crate/Cargo.toml": '[dependencies]\nserde-json = "1"\nspare = "1"\n',
    "crate/src/lib.rs": "use serde_json::Value;",
    "py/pyproject.toml": '[project]\ndependencies = [\n  "PyYAML>=6",\n  "requests>=2",\n]\n',
    "py/app.py": "import yaml",
  });

  expect(await found(root, "unused-dependencies")).toEqual([
    "unused-dependency crate/Cargo.toml:3",
    "unused-dependency package.json:7",
    "unused-dependency py/pyproject.toml:4",
  ]);
  expect(await found(root, "undeclared-dependencies")).toEqual([
    "undeclared-dependency src/a.ts:1",
  ]);
});

test.skipIf(process.platform === "win32")(
  "the project's own knip replaces the built-in reading, and its failure is told",
  async () => {
    const withKnip = (script: string) => {
      const root = scratchDir({
        ...DEPENDING,
        "package.json": DEPENDING["package.json"].replace("@types/estree", "knip"),
        "node_modules/.bin/knip": `#!/bin/sh\n${script}\n`,
      });
      chmodSync(join(root, "node_modules/.bin/knip"), 0o755);
      return root;
    };

    const issues = [
      { file: "package.json", dependencies: [{ name: "themed" }], devDependencies: [] },
      { file: "src/a.ts", unlisted: [{ name: "estree" }] },
    ];
    const working = withKnip(`echo '${JSON.stringify({ files: [], issues })}'; exit 1`);
    expect(await found(working, "unused-dependencies,undeclared-dependencies")).toEqual([
      "undeclared-dependency src/a.ts:4",
      "unused-dependency package.json:10",
    ]);

    const { probes, findings } = await runDiscovery(
      withKnip("echo bad config >&2; exit 2"),
      configWith(),
      {
        scope: "unused-dependencies",
      },
    );

    expect(probes).toMatchObject([
      { status: "partial", note: expect.stringContaining("bad config") },
    ]);
    expect(findings).toMatchObject([{ title: "idle is declared but never used" }]);
  },
);

test("faults in GitHub workflows and GitLab pipelines are found on their lines", async () => {
  const root = scratchDir({
    "package.json": '{ "scripts": { "test": "x" } }',
    ".github/workflows/broken.yml": "on: push\njobs:\n  a: [\n",
    ".github/workflows/ci.yml": `on: pull_request_target
permissions: write-all
jobs:
  build:
    needs: [biuld]
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with: { ref: "\${{ github.event.pull_request.head.sha }}" }
      - uses: some/action@main
      - uses: ./.github/actions/gone
      - run: echo "\${{ github.event.pull_request.title }}"
      - run: npm ci && npm run biuld
      - run: npm test
        continue-on-error: true
      - run: npm run docs --if-present && echo \${{ github.event.number }}
  other:
    steps: []
`,
    ".gitlab-ci.yml":
      "stages: [test]\n.base:\n  script: [npm test]\nunit:\n  extends: .base\n  before_script: !reference [.base, script]\nship:\n  stage: deploy\n  needs: [units]\n  script: ./scripts/ship.sh\n",
  });

  const ci = ".github/workflows/ci.yml";
  expect(await found(root, "ci-config")).toEqual([
    `dead-command ${ci}:13`,
    "dead-command .gitlab-ci.yml:10",
    `failure-ignored ${ci}:14`,
    `incomplete ${ci}:18`,
    "invalid-yaml .github/workflows/broken.yml:4",
    `missing-action ${ci}:11`,
    `script-injection ${ci}:12`,
    `unknown-job ${ci}:5`,
    "unknown-job .gitlab-ci.yml:8",
    "unknown-stage .gitlab-ci.yml:8",
    `unpinned-action ${ci}:10`,
    `untrusted-checkout ${ci}:8`,
    `write-all ${ci}:2`,
  ]);
});

test("dead links, paths and commands are found, and examples, build output and history are not", async () => {
  const repo = makeRepo({
    "package.json": '{ "scripts": { "test": "x" } }',
    Makefile: "check:\n\ttrue\n",
    ".gitignore": "src/built/\n",
    "src/deep/cart.ts": "",
    "lib/old.ts": "",
    "docs/my page.md": "",
    "CHANGELOG.md": "Moved `lib/old.ts`.",
    "README.md": "```sh\nnpm init shop\nnpm run dev\n```",
    "docs/guide.md":
      "Put yours in `src/index.ts`.\nOurs is `lib/old.ts`.\n[a](gone.md) [b](my%20page.md#top) [c](https://example.com/x.md)",
    "CLAUDE.md": [
      "Prices are in `src/price.ts:12`.",
      "Run `npm run biuld`, then `npm test` and `make check`.",
      "```sh\n$ make deploy\nnode scripts/seed.js\n```",
      "See `deep/cart.ts`, `src/built/a.js`, `src/**/*.ts`, `src/foo.ts`, `text/html` and `owner/repo`.",
      "Never add `src/utils.ts`.",
      "<!-- `src/hidden.ts` -->",
    ].join("\n"),
  });

  rmSync(join(repo.root, "lib"), { recursive: true });
  repo.commit();
  expect(await found(repo.root, "dead-references")).toEqual([
    "dead-command CLAUDE.md:2",
    "dead-command CLAUDE.md:4",
    "dead-command CLAUDE.md:5",
    "dead-link docs/guide.md:3",
    "dead-path CLAUDE.md:1",
    "dead-path docs/guide.md:2",
  ]);
});

test("TODOs, branches, issues and source-of-truth files are stale by their dates", async () => {
  const repo = makeRepo({});
  const old =
    '// TODO: round it\n// TODO(#12): tracked\n// The TODO list is long.\nconst s = "TODO: text";\n';
  repo.write({ "a.ts": old, "STATUS.md": "", "PLAN.md": "" });
  commitDaysAgo(repo, 100);
  repo.git("branch", "old-idea");
  repo.git("branch", "release/1.0");
  repo.write({
    "a.ts": `// FIXME: new\n${old}`,
    "PLAN.md": "New",
    ".orchestrator/issues/1.md": issueFile("Quiet", "open", daysAgo(40)),
    ".orchestrator/issues/2.md": issueFile("Fresh", "open", daysAgo(2)),
    ".orchestrator/issues/3.md": issueFile("Done", "closed", daysAgo(90)),
  });

  repo.commit();
  repo.git("branch", "new-idea");
  const scope = "stale-todos,stale-branches,stale-issues,stale-ssot";
  expect(
    await found(repo.root, scope, { "ssot-files": ["STATUS.md", "PLAN.md", "GONE.md"] }),
  ).toEqual([
    "missing-ssot GONE.md",
    "stale-branch",
    "stale-issue",
    "stale-ssot STATUS.md",
    "stale-todo a.ts:2",
  ]);

  const patient = {
    "ssot-files": ["STATUS.md"],
    "ssot-freshness-days": 200,
    "stale-issue-days": 200,
    "stale-branch-days": 200,
  };
  expect(await found(repo.root, scope, patient)).toEqual([]);
});

test("a large file that draws most commits is a hotspot", async () => {
  const large = "run();\n".repeat(120);
  const repo = makeRepo({
    "hot.ts": large,
    "calm.ts": large,
    "still.ts": large,
    "a.md": "",
    "b.md": "",
  });

  for (let n = 0; n < 10; n++) {
    repo.write({ "hot.ts": `${large}${n}`, "version.ts": `${n}` });
    repo.git("add", "version.ts");
    repo.git("commit", "--quiet", "--all", "--message", "Fix rounding");
  }

  expect(await found(repo.root, "churn-hotspots")).toEqual(["hotspot hot.ts"]);
});

test("a credential in a tracked .env is a secret, and one in an ignored .env is not", async () => {
  const text = "PORT=3000\nSESSION_SECRET=k2j4h5g6f7d8\nVITE_PUBLIC_KEY=k2j4h5g6f7d8\n";
  const repo = makeRepo({
    ".env": text,
    ".env.example": text,
    ".gitignore": "/api/.env\n",
    "api/.env": text,
  });

  expect(await found(repo.root, "secrets")).toEqual(["secret .env:2"]);
});
