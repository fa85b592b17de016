import { expect, test } from "vitest";
import { loadConfig } from "../../scripts/src/config/load-config.ts";
import { runDiscovery } from "../../scripts/src/discovery/run-discovery.ts";
import { dismissFindings, fileFindings } from "../../scripts/src/discovery/triage.ts";
import { auditRepo } from "../../scripts/src/repo-audit/audit-repo.ts";
import { CLEAN, configWith, TOKEN } from "../discovery/support.ts";
import { wavegate } from "../support/cli.ts";
import { makeRepo } from "../support/repo.ts";
import { scratchDir } from "../support/scratch.ts";

const KEPT = {
  ...CLEAN,
  "package-lock.json": "{}",
  LICENSE: "MIT",
  "SECURITY.md": "Write to us.",
  "renovate.json": "{}",
  ".mcp.json": JSON.stringify({
    mcpServers: { own: { command: "node", args: ["src/cart.ts"], env: { API_KEY: "${API_KEY}" } } },
  }),
};

const audit = (root: string) => auditRepo(root, loadConfig(root), true);
async function titles(root: string, wanted: string) {
  const { categories } = await audit(root);
  return categories.flatMap(({ checks }) =>
    checks.filter(({ status }) => status === wanted).map(({ title }) => title),
  );
}

test("a well-kept repo scores 10 in eight categories, and the audit that did not run is unknown", async () => {
  const { root } = makeRepo(KEPT);
  const { score, complete, categories } = await audit(root);
  expect([score, complete, categories.map(({ score }) => score)]).toEqual([
    10,
    false,
    Array(8).fill(10),
  ]);
  expect(await titles(root, "unknown")).toEqual(["No dependency has a known flaw"]);
});

test.each(["github", "gitlab"])(
  "the CI that bootstrap writes for %s counts as running tests and a linter",
  async (vcs) => {
    const root = scratchDir({
      "go.mod": "module shop\n",
      "CLAUDE.md": `## Session Config\nvcs: ${vcs}\n`,
    });
    await wavegate(["bootstrap", "--deep"], { cwd: root });
    expect(await titles(root, "pass")).toEqual(
      expect.arrayContaining([
        "CI runs tests",
        "CI runs a linter",
        "The CI configuration has no faults",
      ]),
    );
  },
);

test("a stage that is only named test runs none", async () => {
  expect(await titles(scratchDir({ ".gitlab-ci.yml": "stages: [test]\n" }), "warn")).toContain(
    "CI runs tests",
  );
});

test("planted faults fail or warn in their checks", async () => {
  const repo = makeRepo({
    ...KEPT,
    ".gitignore": "",
    "yarn.lock": "",
    "tsconfig.json": "{}",
    "node_modules/ms/index.js": "",
    "film.mov": Buffer.alloc(6 * 2 ** 20),
    "notes.txt": ["<<<<<<< ours", "a", "=======", "b", ">>>>>>> theirs", TOKEN].join("\n"),
    ".github/workflows/ci.yml":
      "on: push\njobs:\n  test:\n    runs-on: ubuntu-latest\n    steps:\n      - name: test and lint\n        run: npm ci\n",
    ".mcp.json": JSON.stringify({
      mcpServers: {
        gone: { command: "no-such-program" },
        loose: { command: "npx", args: ["-y", "some-server"], env: { API_KEY: "k2j4h5g6f7d8" } },
        clear: { url: "http://example.com/mcp" },
      },
    }),
  });

  repo.git("commit", "--quiet", "--allow-empty", "--message", "wip");
  expect(await titles(repo.root, "fail")).toEqual([
    "Installed and built files are not tracked",
    "No conflict markers are left",
    "No secret is in the files",
    "Each server's program is there",
    "No credential is written in it",
  ]);
  expect(await titles(repo.root, "warn")).toEqual([
    "Dependencies are locked, by one package manager",
    "TypeScript is strict",
    "No tracked file is over 5 MB",
    "Commit subjects say what changed",
    "CI runs tests",
    "CI runs a linter",
    "A rule keeps .env out of git",
    "Remote servers use HTTPS",
    "Servers that are downloaded have a fixed version",
  ]);
  expect(JSON.stringify(await audit(repo.root))).not.toMatch(/k2j4h5|ghp_/);
});

test.each([
  [
    "cargo",
    { "Cargo.toml": '[package]\nname = "a"\n', "src/lib.rs": "#[test]\nfn adds() { check(); }" },
  ],
  ["go", { "go.mod": "module a\n\ngo 1.22\n", "a_test.go": "package a" }],
  ["python", { "pyproject.toml": "[tool.pytest.ini_options]\n", "tests/test_a.py": "assert 1" }],
])("a %s project is judged by its own stack", async (stack, files) => {
  const { stacks, categories } = await audit(scratchDir(files));
  expect(stacks).toEqual([stack]);
  expect(categories.find(({ name }) => name === "Testing")?.score).toBe(10);
});

test("a filed finding still counts, and a dismissed one does not", async () => {
  const { root } = makeRepo({ ...KEPT, "src/a.ts": "let x: any;\ntry { run(); } catch {}" });
  const [swallowed, loose] = (await runDiscovery(root, configWith(), { scope: "code" })).findings;
  await fileFindings(root, configWith(), [swallowed.fingerprint]);
  dismissFindings(root, [loose.fingerprint]);
  expect(await titles(root, "warn")).toEqual(["Errors are not dropped"]);
});

test("the command prints JSON, or markdown when asked, even in an empty folder", async () => {
  const cwd = scratchDir();
  const [json, markdown] = await Promise.all(
    [[], ["--markdown"]].map((flags) => wavegate(["repo-audit", "--offline", ...flags], { cwd })),
  );
  expect(json.json.categories).toHaveLength(8);
  expect(markdown.stdout).toMatch(
    /^# Repository audit[\s\S]*## Git Hygiene\n\n- \*\*fail\*\* The project is in git/,
  );
});
