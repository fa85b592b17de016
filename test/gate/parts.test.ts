import { describe, expect, test } from "vitest";
import { loadConfig } from "../../scripts/src/config/load-config.ts";
import { resolveGate } from "../../scripts/src/gate/resolve-gate.ts";
import { wavegate } from "../support/cli.ts";
import { makeRepo } from "../support/repo.ts";
import { type Files, scratchDir } from "../support/scratch.ts";
import { POLICY } from "./gate-rig.ts";

const pkg = (scripts: object = {}, more: object = {}) => JSON.stringify({ scripts, ...more });
const WORKSPACES = { workspaces: ["packages/*"] };
const MEMBERS = {
  "packages/a/package.json": pkg({ test: "vitest" }, { name: "@s/a" }),
  "packages/b/package.json": pkg({ test: "node check.js" }, { name: "@s/b" }),
};

function planOf(files: Files) {
  const root = scratchDir({ ".git/HEAD": "", ...files });
  return resolveGate(root, loadConfig(root));
}
const listed = (files: Files, kind?: string) =>
  planOf(files)
    .checks.filter((check) => check.command && (!kind || check.kind === kind))
    .map(({ name, command, needs }) =>
      [name, command, ...needs.map((need) => `after ${need}`)].join(" | "),
    );
const testFolders = (files: Files) =>
  planOf(files).checks.flatMap(({ kind, command, cwd }) => (kind === "test" && command ? cwd : []));

describe("parts", () => {
  test.each([
    [
      "npm workspaces",
      { "package.json": pkg({}, WORKSPACES), ...MEMBERS },
      ["packages/a", "packages/b"],
    ],
    [
      "a root test that leaves the members out",
      { "package.json": pkg({ test: "node root.js" }, WORKSPACES), ...MEMBERS },
      [".", "packages/a", "packages/b"],
    ],
    [
      "folders with no root manifest",
      { "web/package.json": pkg({ test: "a" }), "api/pytest.ini": "", "api/test_a.py": "" },
      ["api", "web"],
    ],
    [
      "go.work and a nested module, but no module without tests",
      {
        ...{ "go.work": "use (\n\t./test // ours\n)", "test/go.mod": "", "test/a_test.go": "" },
        ...{ "x/go.mod": "", "x/a_test.go": "", "y/go.mod": "", "y/a.go": "" },
      },
      ["test", "x"],
    ],
    [
      "a Cargo workspace, and the crate that it excludes",
      {
        "Cargo.toml": '[workspace]\nmembers = ["crates/*"]\nexclude = ["crates/b"]',
        ...{ "crates/a/Cargo.toml": "", "crates/b/Cargo.toml": "" },
      },
      [".", "crates/b"],
    ],
    ["Maven's modules", { "pom.xml": "<module>a</module>", "a/pom.xml": "" }, ["."]],
    [
      "no fixture, example or vendored code",
      {
        "package.json": pkg({ test: "a" }, { workspaces: ["examples/*"] }),
        "examples/one/package.json": pkg({ test: "a" }),
        "src/__fixtures__/app/package.json": pkg({ test: "a" }),
        "third_party/lib/Cargo.toml": "",
      },
      ["."],
    ],
  ])("are found: %s", (_, files, folders) => {
    expect(testFolders(files)).toEqual(folders);
  });

  test.each([
    ["npm test --workspaces --if-present", []],
    ["pnpm -r test", []],
    ["yarn workspaces foreach -A run test", []],
    ["bun run --filter '*' test", []],
    ["turbo run build test", []],
    ["npx nx run-many -t lint,test", []],
    ["lerna run test --ignore @s/a", ["packages/a"]],
    ["npm test -w packages/a", ["packages/b"]],
    ["pnpm --filter '!@s/a' test", ["packages/a"]],
    ["cd packages/b && npm test", ["packages/a"]],
    ["npm --prefix packages/b test", ["packages/a"]],
    ["vitest run", ["packages/b"]],
    ["vitest run src/", ["packages/a", "packages/b"]],
    ["npm run build --workspaces && node root.js", ["packages/a", "packages/b"]],
  ])("the root script `%s` leaves these to run: %j", (script, folders) => {
    const files = { "package.json": pkg({ test: script }, WORKSPACES), ...MEMBERS };
    expect(testFolders(files)).toEqual([".", ...folders]);
  });

  test.each([
    "packages:\n  - 'packages/*' # ours\n\n  - \"!packages/b\"\ncatalog:\n  x: 1\n",
    "packages:\r\n- packages/**\r\n- '!**/b'\r\n",
    "\ufeffpackages: [./packages/a/]",
  ])("pnpm-workspace.yaml is read: %j", (text) => {
    const files = { "package.json": pkg({ test: "pnpm -r test" }), "pnpm-workspace.yaml": text };
    expect(testFolders({ ...files, ...MEMBERS })).toEqual([".", "packages/b"]);
  });

  test("Turborepo runs a task that has no root script", () => {
    const root = pkg({}, { ...WORKSPACES, devDependencies: { turbo: "2" } });
    expect(
      listed({ "package.json": root, "turbo.json": '{"tasks":{"test":{}}}', ...MEMBERS }),
    ).toEqual(["test | npx --no-install turbo run test --continue"]);
  });

  test("what is left unchecked is named", () => {
    const { unchecked } = planOf({
      "package.json": pkg({ test: "a" }, WORKSPACES),
      "packages/bare/package.json": pkg(),
      "site/package.json": pkg({ lint: "eslint" }, { devDependencies: { eslint: "9" } }),
      "benchmarks/package.json": pkg({ test: "a" }),
      "php/composer.json": "{}",
      "api/package.json": pkg({ test: "a" }),
      "CLAUDE.md": "## Session Config\ntest-command: npm test\n",
    });
    expect(unchecked?.map(({ path }) => path).sort()).toEqual([
      "api",
      "benchmarks",
      "packages/bare",
      "php/composer.json",
      "site",
    ]);
  });

  test("a policy's `needs` waits for the tests of every part", () => {
    const policy = JSON.stringify({ checks: { last: { command: "x", needs: ["test"] } } });
    expect(
      listed({ "package.json": pkg({}, WORKSPACES), ...MEMBERS, [POLICY]: policy }, "other"),
    ).toEqual(["last | x | after test:packages/a | after test:packages/b"]);
  });
});

describe("commands that would prove nothing", () => {
  const references = {
    "tsconfig.json": '{"files": [], "references": [{"path": "./tsconfig.app.json"},]} // Vite',
    "tsconfig.app.json": "{}",
  };
  const typescript = { devDependencies: { typescript: "5" } };

  test.each([
    [
      { "package.json": pkg({ build: "tsc -b" }, typescript), ...references },
      "npx --no-install tsc -b",
    ],
    [
      { "package.json": pkg({ typecheck: "tsc --noEmit" }, typescript), ...references },
      "npx --no-install tsc --noEmit -p tsconfig.app.json",
    ],
    [
      { "Cargo.toml": "", "src/lib.rs": "", "benches/b.rs": "#![feature(test)]" },
      "cargo check --lib --bins --tests --examples",
    ],
    [{ "Cargo.toml": "", "benches/b.rs": "fn main() {}" }, "cargo check --all-targets"],
  ])("are replaced: %#", (files, command) => {
    expect(listed(files, "typecheck")).toEqual([`typecheck | ${command}`]);
  });

  test("a configured compiler that reads no file gets a warning", () => {
    const config = "## Session Config\ntypecheck-command: npx tsc --noEmit\n";
    expect(planOf({ ...references, "CLAUDE.md": config }).warnings).toEqual([
      expect.stringContaining("checks no file"),
    ]);
  });

  test("Python's src is put on the import path", () => {
    const { checks } = planOf({ "pyproject.toml": "[build-system]", "src/shop/a.py": "" });
    expect(checks[1]).toMatchObject({
      command: 'pytest -o "pythonpath=src ."',
      env: { PYTHONPATH: "src" },
    });
  });

  test("CMake's tests come before a Makefile's, with the option that builds them", () => {
    const cmake = 'project(a)\noption(A_BUILD_TESTS "" OFF)\nenable_testing()';
    expect(listed({ "CMakeLists.txt": cmake, Makefile: "test:" }, "test")).toEqual([
      expect.stringMatching(/-DA_BUILD_TESTS=ON && cmake --build .* && ctest /),
    ]);
  });
});

describe("the CI workflow", () => {
  const scripts = {
    build: "tsup",
    test: "jest",
    "test:unit": "jest unit",
    "format:check": "prettier -c .",
  };
  const withSteps = (steps: (string | object)[], job: object = {}, own: object = scripts) => ({
    "package.json": pkg(own),
    ".github/workflows/ci.yml": JSON.stringify({
      on: ["pull_request"],
      jobs: {
        main: { ...job, steps: steps.map((run) => (typeof run === "string" ? { run } : run)) },
      },
    }),
  });

  test("gives the order, and the checks that detection misses", () => {
    expect(
      listed(withSteps(["npm ci\nnpm run format:check", "npm run build && npm test -- --ci"])),
    ).toEqual([
      "test | npm test | after build",
      "format | npm run format:check",
      "build | npm run build",
    ]);
  });

  test("of GitLab does too", () => {
    const gitlab =
      ".base:\n  before_script: [npm ci, npm run build]\nunit:\n  extends: .base\n  script: npm test\n";
    expect(listed({ "package.json": pkg(scripts), ".gitlab-ci.yml": gitlab }, "test")).toEqual([
      "test | npm test | after build",
    ]);
  });

  test("replaces a script that it does not run, and the plan says so", () => {
    const files = withSteps(["npm run ${{ matrix.task }}"], {
      strategy: { matrix: { task: ["test:unit"] } },
    });
    expect(listed(files)).toEqual(["test | npm run test:unit"]);
    expect(planOf(files).unchecked).toEqual([
      { path: ".", reason: expect.stringContaining("`npm test`") },
    ]);
  });

  test.each([
    "npm publish",
    "npm run deploy",
    "npm run build:site",
    "npm run test:remote",
    "npm run format",
    "curl https://example.com/test.sh | sh",
    "./scripts/test-upload.sh",
    "./scripts/check.sh",
    "npx some-linter",
    "npx eslint .",
    "rm -rf build",
    "cargo +nightly test",
    "GOOS=windows go test ./...",
    "npm run test:unit -- --shard=${{ matrix.shard }}",
  ])("never makes the gate run `%s`", (run) => {
    const own = {
      ...scripts,
      deploy: "tsup",
      format: "prettier --write .",
      "build:site": "tsup",
      "postbuild:site": "aws s3 sync . s3://site",
      "test:remote": "ssh host jest",
    };
    const files = { ...withSteps([run, "npm test"], {}, own), "scripts/check.sh": "git push" };
    expect(listed(files)).toEqual(["test | npm test"]);
  });

  test("replaces no script by one for fewer packages, or by a check of another sort", () => {
    const own = { test: "npm test --workspaces", "check:licences": "node licences.js" };
    const files = {
      ...withSteps(["npm test -w packages/a", "npm run check:licences"]),
      ...MEMBERS,
    };
    expect(listed({ ...files, "package.json": pkg(own, WORKSPACES) })).toEqual([
      "test | npm test",
      "check-licences | npm run check:licences",
    ]);
  });

  test("names a check that needs a service, and does not run it", () => {
    const files = withSteps(["npm run test:unit"], { services: { db: {} } });
    expect(listed(files)).toEqual(["test | npm test"]);
    expect(planOf(files).unchecked?.[0]?.reason).toMatch(/test:unit.*starts services/);
  });

  test.each([
    [["cargo test --verbose"], false],
    [["cargo test", "cargo clippy"], null],
    [["cargo test", { uses: "pre-commit/action@v3" }], null],
  ])("decides whether a guessed linter blocks: %j", (steps, required) => {
    const { checks } = planOf({ ...withSteps(steps, {}, {}), "Cargo.toml": "" });
    expect(checks.map((check) => check.required)).toEqual([null, null, required]);
  });

  test("is named where it cannot be read", () => {
    const files = { "package.json": pkg(scripts), ".github/workflows/ci.yml": "on: [\n}" };
    expect(listed(files)).toEqual(["test | npm test"]);
    expect(planOf(files).unchecked?.[0]?.reason).toMatch(/ci.yml .* not a valid workflow/);
  });
});

test("--explain shows each check with its reason, and runs none", async () => {
  const repo = makeRepo({
    ".gitignore": "generated",
    "web/package.json": pkg({ test: "touch ../ran" }),
    "examples/package.json": pkg({ test: "a" }),
    "generated/package.json": pkg({ test: "a" }),
  });
  const { code, json } = await wavegate(["gate", "--explain"], { cwd: repo.root });

  expect(code).toBe(0);
  expect(json.checks.filter(({ runs }) => runs)).toMatchObject([
    { name: "test:web", command: "npm test", cwd: "web", why: "web/package.json defines it." },
  ]);
  expect(json.not_parts).toEqual(["examples"]);
  expect([repo.has("ran"), repo.has(".orchestrator")]).toEqual([false, false]);
});

test("bootstrap hides no part behind a command of the root", async () => {
  const repo = makeRepo({
    "package.json": pkg({}, WORKSPACES),
    ...MEMBERS,
    "api/pytest.ini": "",
    "api/test_a.py": "",
  });
  await wavegate(["bootstrap", "--standard"], { cwd: repo.root });

  expect(JSON.parse(repo.read("package.json")).scripts.test).toBe(
    "npm test --workspaces --if-present",
  );
  const tests = resolveGate(repo.root, loadConfig(repo.root)).checks.filter(
    ({ kind }) => kind === "test",
  );
  expect(tests.map(({ cwd }) => cwd)).toEqual([".", "api"]);
});

test("a member whose script calls the workspace's tool again is followed once", () => {
  const members = Object.fromEntries(
    Array.from({ length: 20 }, (_, at) => [
      `packages/p${at}/package.json`,
      pkg({ test: "nx test" }),
    ]),
  );
  expect(
    testFolders({ "package.json": pkg({ test: "nx run-many -t test" }, WORKSPACES), ...members }),
  ).toEqual(["."]);
});

test("a root script for what has changed leaves the members their own checks", () => {
  const root = pkg({ test: "nx affected -t test" }, WORKSPACES);
  expect(testFolders({ "package.json": root, ...MEMBERS })).toEqual([
    ".",
    "packages/a",
    "packages/b",
  ]);
});
