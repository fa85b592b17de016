import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { parse } from "yaml";
import { bootstrap, syncRules } from "../../scripts/src/bootstrap/bootstrap.ts";
import { contentHash } from "../../scripts/src/bootstrap/lock.ts";
import { loadConfig } from "../../scripts/src/config/load-config.ts";
import { resolveGate } from "../../scripts/src/gate/resolve-gate.ts";
import { hasSessionCommand } from "../../scripts/src/session/session-command.ts";
import { encodeText } from "../../scripts/src/text/decode.ts";
import { PLUGIN_ROOT, runProgram, wavegate } from "../support/cli.ts";
import { makeRepo } from "../support/repo.ts";
import { scratchDir, writeFiles } from "../support/scratch.ts";

vi.stubEnv("WAVEGATE_PLUGIN_ROOT", PLUGIN_ROOT);

const NODE = {
  "package.json": '{"scripts":{"test":"node --test","lint":"node --check a.js"}}',
  "a.js": "export {};\n",
};
const RULES = ".claude/rules/parallel-sessions.md";
const LOCK = ".orchestrator/bootstrap.lock";
const read = (root: string, path: string) => readFileSync(join(root, path), "utf8");

function contents(root: string) {
  const paths = readdirSync(root, { recursive: true, encoding: "utf8" }).filter((path) =>
    statSync(join(root, path)).isFile(),
  );
  return Object.fromEntries(paths.map((path) => [path.replaceAll("\\", "/"), read(root, path)]));
}

function commandsOf(root: string) {
  const config = loadConfig(root);
  const { checks, warnings } = resolveGate(root, config);
  expect([...config.warnings, ...warnings]).toEqual([]);
  return Object.fromEntries(
    checks.map(({ name, command, source }) => [name, source === "default" ? null : command]),
  );
}

test.each([
  ["Node", NODE, { test: "npm test", lint: "npm run lint" }],
  [
    "bare Node",
    { "package.json": '{"scripts":{"test":"echo no test specified"}}', "yarn.lock": "" },
    { test: "yarn test", lint: "yarn run lint", typecheck: null },
  ],
  [
    "bare TypeScript",
    { "package.json": "{}", "tsconfig.json": "{}" },
    { typecheck: "npm run typecheck", test: "npm test" },
  ],
  [
    "uv",
    { "pyproject.toml": "", "uv.lock": "" },
    { test: "uv run pytest", lint: "uv run ruff check ." },
  ],
  ["pip", { "requirements.txt": "" }, { test: "pytest", lint: "ruff check ." }],
  ["Node and Go", { ...NODE, "go.mod": "" }, { test: "npm test", "go-test": "go test ./..." }],
  ["Cargo", { "Cargo.toml": "" }, { test: "cargo test --no-fail-fast" }],
  [
    "switched-off",
    { "package.json": "{}", "CLAUDE.md": "## Session Config\nlint-command: skip\n" },
    { test: "npm test", lint: null },
  ],
  ["broken", { "package.json": "{" }, { test: null }],
  ["empty", {}, { test: null, lint: null }],
])(
  "a %s project gets the commands that are reported, and a second run changes nothing",
  async (_, files, commands) => {
    const root = scratchDir(files);
    const planned = await bootstrap(root, { tier: "deep", dryRun: true });
    expect(contents(root)).toEqual(files);

    const report = await bootstrap(root, { tier: "deep" });
    expect(report).toEqual({ ...planned, dry_run: false });
    expect(report.commands).toMatchObject(commands);
    expect(commandsOf(root)).toEqual(report.commands);

    const before = contents(root);
    for (const options of [{}, { upgrade: true }, { tier: "fast" as const }]) {
      expect(
        (await bootstrap(root, options)).files.filter(({ action }) => action !== "keep"),
      ).toEqual([]);
    }

    expect(contents(root)).toEqual(before);
  },
);

test("each tier adds to the one before, and the lock remembers it", async () => {
  const root = scratchDir({ "package.json": "{}", "readme.rst": "Mine" });

  const written = async (tier: "fast" | "standard" | "deep") =>
    (await bootstrap(root, { tier })).files
      .filter(({ action }) => action !== "keep")
      .map(({ path }) => path);

  expect(await written("fast")).toEqual([
    "CLAUDE.md",
    ".orchestrator/policy/quality-gates.json",
    ".claude/commands/session.md",
    RULES,
    ".gitignore",
    LOCK,
  ]);
  expect(await written("standard")).toEqual(["biome.json", "package.json", LOCK]);
  expect(commandsOf(root)).toMatchObject({ test: "npm test", lint: "npm run lint" });
  expect(await written("deep")).toContain(".github/workflows/wavegate.yml");
  expect(parse(read(root, LOCK))).toMatchObject({ version: 1, tier: "deep", archetype: "node" });
});

test.each([
  ["utf-8", true, "\r\n"],
  ["utf-16le", true, "\r\n"],
  ["utf-16be", false, "\n"],
  ["windows-1252", false, "\r\n"],
] as const)(
  "a CLAUDE.md in %s keeps its bytes, and the new section takes its form",
  async (encoding, bom, lineEnd) => {
    const before = encodeText({ text: "# Café\n\nCosts 3 €", encoding, bom, lineEnd });
    const root = scratchDir({ ...NODE, "CLAUDE.md": before });
    await bootstrap(root);

    const start = Buffer.concat([
      before,
      encodeText({ text: "\n\n## Session Config\n", encoding, bom: false, lineEnd }),
    ]);
    expect(readFileSync(join(root, "CLAUDE.md")).subarray(0, start.length)).toEqual(start);
    expect(loadConfig(root).values["test-command"]).toBe("npm test");
  },
);

test.each([{}, { "CLAUDE.md": "@AGENTS.md\n" }])(
  "a project that uses AGENTS.md gets its section there (%j)",
  async (files) => {
    const root = scratchDir({ ...files, "AGENTS.md": "# Mine\n" });
    await bootstrap(root);
    expect(loadConfig(root).file).toBe(join(root, "AGENTS.md"));
    expect(contents(root)["CLAUDE.md"]).toBe(files["CLAUDE.md"]);
  },
);

test.skipIf(process.platform === "win32")(
  "links and permissions survive, and nothing is written outside the project",
  async () => {
    const root = scratchDir({ "AGENTS.md": "# Mine\n" });
    const outside = scratchDir();
    chmodSync(join(root, "AGENTS.md"), 0o600);
    symlinkSync("AGENTS.md", join(root, "CLAUDE.md"));
    symlinkSync(outside, join(root, ".claude"));

    const { next } = await bootstrap(root);
    expect([
      lstatSync(join(root, "CLAUDE.md")).isSymbolicLink(),
      statSync(join(root, "AGENTS.md")).mode & 0o777,
    ]).toEqual([true, 0o600]);
    expect(read(root, "AGENTS.md")).toContain("## Session Config");
    expect(readdirSync(outside)).toEqual([]);
    expect(next.join()).toContain(".claude links to a place outside the project");
  },
);

test("the user's files stay as they are, and the policy does not outrank their command", async () => {
  const mine = {
    ...NODE,
    "CLAUDE.md": "## Session Config\ntest-command: make mine\n",
    ".claude/commands/session.md": "Mine",
    ".gitignore": "mine",
    ".github/ISSUE_TEMPLATE/mine.yml": "name: Mine",
    "docs/PULL_REQUEST_TEMPLATE.md": "Mine",
    "CHANGES.rst": "Mine",
  };

  const root = scratchDir(mine);
  await bootstrap(root, { tier: "deep", upgrade: true });
  expect(contents(root)).toMatchObject(mine);
  expect(Object.keys(contents(root)).filter((path) => /template|change/i.test(path))).toHaveLength(
    3,
  );
  expect(commandsOf(root).test).toBe("make mine");
});

test("a CLAUDE.md that ends in an open fence is left, and the policy takes the commands", async () => {
  const root = scratchDir({ ...NODE, "CLAUDE.md": "```\nopen" });
  expect((await bootstrap(root)).files[0]).toMatchObject({
    action: "keep",
    reason: expect.stringContaining("fence"),
  });
  expect(read(root, ".orchestrator/policy/quality-gates.json")).toContain("npm test");
});

test("package.json keeps its layout and line ends", async () => {
  const root = scratchDir({
    "package.json": '{\r\n\t"files": ["a", "b"],\r\n\t"scripts": {\r\n\t\t"lint": "x"\r\n\t}\r\n}',
  });
  await bootstrap(root, { tier: "standard" });
  expect(read(root, "package.json")).toBe(
    '{\r\n\t"files": ["a", "b"],\r\n\t"scripts": {\r\n\t\t"lint": "x",\r\n\t\t"test": "node --test"\r\n\t}\r\n}',
  );
});

test("--upgrade renews what nobody edited, and only that", async () => {
  const root = scratchDir(NODE);
  const workflow = ".github/workflows/wavegate.yml";
  await bootstrap(root, { tier: "deep" });
  writeFiles(root, {
    "pnpm-lock.yaml": "",
    [RULES]: "Mine",
    [workflow]: read(root, workflow).replaceAll("\n", "\r\n"),
  });

  expect((await bootstrap(root)).files).toContainEqual({
    path: workflow,
    action: "keep",
    reason: expect.stringContaining("--upgrade"),
  });

  await bootstrap(root, { upgrade: true });
  expect(read(root, workflow)).toContain("pnpm install");
  expect(read(root, RULES)).toBe("Mine");
});

test("session-orchestrator's lock gives the tier; a newer or broken one is refused before any write", async () => {
  const root = scratchDir({ [LOCK]: "version: 1\ntier: standard\narchetype: node-minimal\n" });
  expect((await bootstrap(root)).tier).toBe("standard");
  expect(parse(read(root, LOCK)).archetype).toBe("node-minimal");
  for (const [text, message] of [
    ["version: 2", "format version 2"],
    ["tier: [", `${LOCK}:1`],
  ]) {
    const other = scratchDir({ [LOCK]: text });
    await expect(bootstrap(other)).rejects.toThrow(message);
    expect(contents(other)).toEqual({ [LOCK]: text });
  }
});

test("a GitLab project gets a job of its own, and its pipeline is left alone", async () => {
  const repo = makeRepo({ "pyproject.toml": "[project]\n", ".gitlab-ci.yml": "mine: {}\n" });
  repo.git("remote", "add", "origin", "git@gitlab.example.com:team/github-tools.git");
  const { next } = await bootstrap(repo.root, { tier: "deep" });
  expect(parse(repo.read(".gitlab/ci/wavegate.yml")).wavegate.before_script).toContain(
    "pip install -e . pytest ruff",
  );
  expect([
    repo.read(".gitlab-ci.yml"),
    repo.has(".github"),
    repo.has(".gitlab/issue_templates/Bug.md"),
  ]).toEqual(["mine: {}\n", false, true]);
  expect(next.join()).toContain("include:");
});

function wavegateRepository() {
  const launcher = `await import(${JSON.stringify(join(PLUGIN_ROOT, "scripts/run-quality-gate.mjs"))});\n`;
  const source = makeRepo({
    "scripts/run-quality-gate.mjs": launcher,
    "action.yml": read(PLUGIN_ROOT, "action.yml"),
  });
  source.git("tag", "v1");
  return { WAVEGATE_REPOSITORY: source.root, WAVEGATE_REF: "v1" };
}

test.skipIf(process.platform === "win32")(
  "the workflow fetches the action to where it is used, every time",
  async () => {
    const root = join(scratchDir({ "shop/package.json": NODE["package.json"] }), "shop");
    await bootstrap(root, { tier: "deep" });
    const [fetch, gate] = parse(read(root, ".github/workflows/wavegate.yml")).jobs.gate.steps.slice(
      -2,
    );
    const step = (env: Record<string, string>) =>
      runProgram("sh", ["-ec", fetch.run], { cwd: root, env });

    expect((await step({})).stderr).toContain("WAVEGATE_REPOSITORY");
    const env = wavegateRepository();
    expect([(await step(env)).code, (await step(env)).code]).toEqual([0, 0]);
    expect(read(root, `${gate.uses}/action.yml`)).toBe(read(PLUGIN_ROOT, "action.yml"));
  },
);

test.skipIf(process.platform === "win32")(
  "the GitLab job runs the gate, and fails with it",
  async () => {
    const repo = makeRepo({ ...NODE, "CLAUDE.md": "## Session Config\nvcs: gitlab\n" });
    await bootstrap(repo.root, { tier: "deep" });
    const jobs = parse(repo.read(".gitlab/ci/wavegate.yml"));
    const env = {
      CI: "true",
      WAVEGATE_HOME: join(scratchDir(), "gate"),
      WAVEGATE_SINCE: "HEAD",
      ...wavegateRepository(),
    };

    const job = () =>
      runProgram("sh", ["-ec", jobs[jobs.wavegate.extends].script], { cwd: repo.root, env });
    expect(await job()).toMatchObject({ code: 0, json: { lint: { status: "pass" } } });

    repo.write({ "a.js": "(" });
    expect((await job()).code).toBe(2);
  },
);

test("--sync-rules renews only the rules, and not once they are edited", async () => {
  const root = scratchDir({
    [RULES]: "Old",
    [LOCK]: `files:\n  ${RULES}: ${contentHash(Buffer.from("Old"))}\n`,
  });
  await syncRules(root);
  expect(Object.keys(contents(root)).sort()).toEqual([RULES, LOCK]);
  expect(read(root, RULES)).toBe(read(PLUGIN_ROOT, "templates/bootstrap/parallel-sessions.md"));
  expect((await syncRules(root)).files.map(({ action }) => action)).toEqual(["keep", "keep"]);

  writeFiles(root, { [RULES]: "Mine" });
  await syncRules(root);
  expect(read(root, RULES)).toBe("Mine");
});

test("--session-command writes one file, from any folder and whatever the config holds", async () => {
  const repo = makeRepo({ "CLAUDE.md": "## Session Config\nwaves: many\n", "src/a.js": "" });
  expect(hasSessionCommand(repo.root)).toBe(false);
  expect(
    (await wavegate(["bootstrap", "--session-command"], { cwd: join(repo.root, "src") })).code,
  ).toBe(0);
  expect(repo.git("status", "--short", "--untracked-files=all")).toBe(
    "?? .claude/commands/session.md",
  );
  expect(hasSessionCommand(repo.root)).toBe(true);
});

test("the command line takes one tier, as a flag or after --upgrade", async () => {
  const run = (...flags: string[]) =>
    wavegate(["bootstrap", "--dry-run", ...flags], { cwd: scratchDir() });
  expect((await run("--upgrade", "deep")).json).toMatchObject({ tier: "deep", dry_run: true });
  expect((await run("--retroactive")).json).toMatchObject({ tier: "fast" });
  expect((await run("--ecosystem-health")).stderr).toContain("ecosystem-health: true");
  expect(await run("--fast", "--deep")).toMatchObject({
    code: 1,
    json: { error: { code: "usage" } },
  });
});

test("it names a missing tool, since its policy turns that check from skipped to failed", async () => {
  const root = scratchDir({
    ...NODE,
    "CLAUDE.md": "## Session Config\n\nlint-command: no-such-linter .\n",
  });
  const { next } = await bootstrap(root);
  expect(next).toContainEqual(
    expect.stringContaining("The lint check cannot run: no-such-linter is not installed."),
  );
});
