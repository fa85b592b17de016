import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { loadConfig } from "../../scripts/src/config/load-config.ts";
import { findGateRoot } from "../../scripts/src/gate/find-gate-root.ts";
import { readOverrides } from "../../scripts/src/gate/read-overrides.ts";
import { resolveGate } from "../../scripts/src/gate/resolve-gate.ts";
import { PLUGIN_ROOT } from "../support/cli.ts";
import { type Files, scratchDir } from "../support/scratch.ts";
import { POLICY } from "./gate-rig.ts";

function planOf(files: Files, overrides = {}) {
  const root = scratchDir({ ".git/HEAD": "", ...files });
  return resolveGate(root, loadConfig(root), overrides);
}
const commandsOf = (files: Files) => planOf(files).checks.map(({ command }) => command);
const npm = (scripts: object, more = {}) => ({
  "package.json": JSON.stringify({ scripts, ...more }),
});
const UNITTEST = "import unittest\nclass TestA(unittest.TestCase):\n    def test_a(self): pass\n";
const ALL = { test: "a", lint: "b", "type-check": "c" };

test.each([
  ["nothing", {}, ["tsgo --noEmit", "pnpm test --run", "pnpm lint"]],
  ["npm", npm(ALL), ["npm run type-check", "npm test", "npm run lint"]],
  ["pnpm", { ...npm({ test: "a" }), "pnpm-lock.yaml": "" }, [null, "pnpm test", null]],
  ["yarn", npm({ test: "a" }, { packageManager: "yarn@4.1.0" }), [null, "yarn test", null]],
  ["bun", { ...npm({ test: "a" }), "bun.lock": "" }, [null, "bun run test", null]],
  [
    "npm init's test script",
    npm({ test: 'echo "Error: no test specified" && exit 1', lint: "b" }),
    [null, null, "npm run lint"],
  ],
  [
    "tools with no script",
    { ...npm({}, { devDependencies: { typescript: "5", vitest: "4" } }), "tsconfig.json": "" },
    ["npx --no-install tsc --noEmit", "npx --no-install vitest run", null],
  ],
  [
    "Bun's own runner",
    { ...npm({}), "bun.lock": "", "src/a/b.test.ts": "", LICENSE: "" },
    [null, "bun test", null],
  ],
  [
    "Bun with no tests",
    { ...npm({ lint: "a" }), "bun.lock": "", "node_modules/a.test.ts": "" },
    [null, null, "bun run lint"],
  ],
  [
    "unittest",
    { "setup.py": "", "tests/test_a.py": UNITTEST },
    [null, "python3 -m unittest discover -s tests", null],
  ],
  [
    "Python with no manifest",
    { "a.py": "", "test_a.py": UNITTEST },
    [null, "python3 -m unittest", null],
  ],
  [
    "a test that only pytest runs",
    { "test_a.py": `${UNITTEST}def test_b(): pass` },
    [null, "pytest", null],
  ],
  [
    "tests that only pytest finds",
    { "tests/test_a.py": UNITTEST, "tests/api/test_b.py": "" },
    [null, "pytest", null],
  ],
  [
    "modules that pytest could not import",
    { "pytest.ini": "", "shop/__init__.py": "", "tests/test_a.py": "", LICENSE: "" },
    [null, "pytest -o pythonpath=.", null],
  ],
  ["Python", { "pyproject.toml": "[project]\n# ruff one day" }, [null, "pytest", null]],
  [
    "uv",
    { "pyproject.toml": "[tool.mypy]\n[tool.ruff]\nfiles = 1", "uv.lock": "" },
    ["uv run mypy .", "uv run pytest", "uv run ruff check ."],
  ],
  [
    "Poetry",
    { "pyproject.toml": '[tool.poetry]\n[tool.mypy]\nfiles = ["src"]' },
    ["poetry run mypy", "poetry run pytest", null],
  ],
  [
    "Cargo",
    { "Cargo.toml": "[package]" },
    ["cargo check --all-targets", "cargo test --no-fail-fast", "cargo clippy --all-targets"],
  ],
  ["Go", { "go.mod": "" }, ["go build -o /dev/null ./...", "go test ./...", "go vet ./..."]],
  [
    "Maven",
    { "pom.xml": "maven-checkstyle-plugin", mvnw: "" },
    ["./mvnw -B test-compile", "./mvnw -B test", "./mvnw -B checkstyle:check"],
  ],
  ["Gradle", { "build.gradle.kts": "" }, ["gradle testClasses", "gradle test --continue", null]],
  [
    ".NET",
    { "A.csproj": "", "My App.sln": "" },
    ["dotnet build 'My App.sln'", "dotnet test 'My App.sln'", null],
  ],
  [
    "Ruby",
    { Gemfile: 'gem "rspec"\ngem "rubocop"' },
    [null, "bundle exec rspec", "bundle exec rubocop"],
  ],
  [
    "Flutter",
    { "pubspec.yaml": "dependencies:\n  flutter:\n    sdk: flutter" },
    ["flutter analyze", "flutter test", null],
  ],
  [
    "Make",
    { Makefile: "lint := x\n.PHONY: typecheck\nbuild test: a\n\tlint: no" },
    [null, "make test", null],
  ],
  [
    "Make beside npm",
    { ...npm({ test: "a" }), Makefile: "test:\nlint:\n" },
    [null, "npm test", "make lint"],
  ],
  [
    "two languages",
    { ...npm({ test: "a" }), "pytest.ini": "" },
    [null, "npm test", "pytest", null],
  ],
  [
    "Python for the docs only",
    { ...npm({ test: "a" }), "requirements.txt": "mkdocs" },
    [null, "npm test", null],
  ],
])("detects %s", (_, files, commands) => {
  expect(commandsOf(files)).toEqual(commands);
});

test("the policy beats --config, which beats Session Config, which beats detection", () => {
  const files = {
    ...npm(ALL),
    "CLAUDE.md": "## Session Config\ntest-command: t3\nlint-command: l3\ntypecheck-command: c3\n",
    [POLICY]: '{"commands": {"typecheck": "c1"}}',
  };
  expect(planOf(files, { typecheck: "c2", test: "t2" }).checks).toMatchObject([
    { command: "c1", source: "policy" },
    { command: "t2", source: "--config" },
    { command: "l3", source: "session-config" },
  ]);
});

test("skip and none switch a check off and do not fall through", () => {
  const config = "## Session Config\ntest-command: none\nlint-command: Skip\n";
  expect(commandsOf({ ...npm(ALL), "CLAUDE.md": config })).toEqual([
    "npm run type-check",
    null,
    null,
  ]);
});

test("this repository's own gate has test, typecheck and lint", () => {
  expect(resolveGate(PLUGIN_ROOT, loadConfig(PLUGIN_ROOT))).toMatchObject({
    checks: [{ name: "typecheck" }, { name: "test", command: "npm test" }, { name: "lint" }],
    warnings: [],
  });
});

describe("a policy", () => {
  const entry = { command: "a", required: true, variants: { watch: "b" } };
  const older = JSON.stringify({
    version: 1,
    rationale: "",
    commands: { test: entry, lint: entry, typecheck: entry },
  });

  test.each([
    ["as older tools wrote it", older],
    ["in UTF-16", Buffer.from(`\ufeff${older}`, "utf16le")],
    ["with comments and a trailing comma", `\ufeff// ours\r\n${older.replace(/}$/, ",}")}`],
  ])("is read %s", (_, text) => {
    const plan = planOf({ [POLICY]: text });
    expect(plan).toMatchObject({
      checks: Array(3).fill({ command: "a", required: true }),
      warnings: [],
    });
    expect(JSON.parse(JSON.stringify(plan))).toStrictEqual(plan);
  });

  test("with named checks only does not fall back on pnpm", () => {
    expect(commandsOf({ [POLICY]: '{"checks": {"api": "make -C api"}}' })).toEqual([
      null,
      null,
      null,
      "make -C api",
    ]);
  });

  test("may quote a number or boolean, give one item for a list, and null for unset", () => {
    const a = {
      command: "x",
      kind: " Lint",
      timeout: "30",
      required: "False",
      needs: "test",
      cwd: null,
    };

    const { checks } = planOf({ [POLICY]: JSON.stringify({ version: "1", checks: { a } }) });
    expect(checks.at(-1)).toMatchObject({
      kind: "lint",
      timeoutSeconds: 30,
      required: false,
      needs: ["test"],
      cwd: ".",
    });
  });

  test("warns of a misspelt key", () => {
    const { warnings } = planOf({ [POLICY]: '{\n"paralel": false}' });
    expect(warnings).toEqual([
      expect.stringMatching(/quality-gates.json:2: .*Did you mean "parallel"/),
    ]);
  });

  test.each([
    ['{\n"commands": {\n"test" "a"}}', /json:3: This is not valid JSON: colon expected/],
    [
      '{"checks": {"a": {"command": "x",\n"kind": "tests"}}}',
      /json:2: checks.a.kind: .*typecheck, test, lint, other/,
    ],
    ['{"checks": {"a": {"comand": "x"}}}', /Did you mean "command"[\s\S]*"command" is missing/],
    [
      '{"checks": {"a": {"command": "x", "needs": ["tset"]}}}',
      /no check named "tset". Did you mean "test"/,
    ],
    [
      '{"commands": {"test": {"needs": ["b"]}}, "checks": {"b": {"command": "x", "needs": ["test"]}}}',
      /needs itself/,
    ],
    ['{"checks": {"a": {"command": "x", "cwd": "../b"}}}', /inside the project/],
    ['{"checks": {"a": {"command": "x", "paths": ["!docs"]}}}', /negated/],
    ['{"version": 2}', /format version 2/],
    ["[]", /must be object/],
  ])("is refused where it is %s", (text, message) => {
    expect(() => planOf({ [POLICY]: text })).toThrow(message);
  });
});

test("--config takes JSON, a JSON file or a markdown file", () => {
  const json = '{"test-command": "a", "lint-command": null, "waves": 5}';
  const cwd = scratchDir({
    "c.json": `\ufeff${json}`,
    "c.md": "## Session Config\ntest-command: a\n",
  });
  for (const value of [json, "c.json", "c.md"]) {
    expect(readOverrides(value, cwd)).toEqual({ commands: { test: "a" }, warnings: [] });
  }

  expect(readOverrides('{"test_command": "a"}', cwd).warnings).toEqual([
    expect.stringContaining('"test-command"?'),
  ]);
  for (const value of ["{oops", "gone.json", '{"test-command": 3}']) {
    expect(() => readOverrides(value, cwd)).toThrow(
      expect.objectContaining({ code: "bad-config" }),
    );
  }
});

test.each([
  ["the repository, where that has a stack", { ...npm(ALL), "app/go.mod": "" }, ""],
  ["the folder with a stack, where the repository has none", { "app/go.mod": "" }, "app"],
  ["a nearer folder that has a policy", { ...npm(ALL), [`app/${POLICY}`]: "{}" }, "app"],
])("from a subfolder the gate checks %s", (_, files, expected) => {
  const root = scratchDir({ ".git/HEAD": "", "app/src/a.txt": "", ...files });
  expect(findGateRoot(join(root, "app", "src"))).toBe(join(root, expected));
});

test("the defaults in parse-config's output do not hide detected commands", () => {
  const cwd = scratchDir({ "CLAUDE.md": "## Session Config\nlint-command: mine\n" });
  expect(readOverrides(JSON.stringify(loadConfig(cwd).values), cwd).commands).toEqual({
    lint: "mine",
  });
  expect(readOverrides('{"lint-command": "pnpm lint"}', cwd).commands).toEqual({
    lint: "pnpm lint",
  });
});

test("one stray byte in a UTF-8 config or policy changes no command", () => {
  const damaged = (text: string) =>
    Buffer.concat([Buffer.from("// don\x92t\n", "latin1"), Buffer.from(text)]);
  const files = {
    "CLAUDE.md": damaged("## Session Config\ntest-command: pytest -k größe\n"),
    [POLICY]: damaged('{"commands": {"typecheck": "mypy café", "lint": "skip"}}'),
  };
  expect(commandsOf(files)).toEqual(["mypy café", "pytest -k größe", null]);
});
