import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { keepOldChunks } from "../../scripts/launcher/old-chunks.mjs";
import { machineNpmrc, sourceFiles } from "../host/support/source.ts";
import { PLUGIN_ROOT, runProgram } from "../support/cli.ts";
import { longTest } from "../support/long.ts";
import { type Files, scratchDir, writeFiles } from "../support/scratch.ts";

const own = (path: string) => readFileSync(join(PLUGIN_ROOT, path), "utf8");
const LAUNCHER = [
  "wavegate.mjs",
  "launcher/launch.mjs",
  "launcher/dist.cjs",
  "launcher/set-up.cjs",
];
const locked = JSON.parse(own("package-lock.json")).packages["node_modules/picocolors"];
const manifest = { name: "small", version: "1.0.0", dependencies: { picocolors: locked.version } };

/**
 * The real launcher around a small build that counts its runs. The real build runs in the last test
 * here.
 */
const SMALL: Files = {
  ...Object.fromEntries(LAUNCHER.map((file) => [`scripts/${file}`, own(`scripts/${file}`)])),
  "scripts/launcher/build-cli.mjs": `
    import fs from "node:fs";
    import "picocolors";
    console.log("noise");
    fs.appendFileSync("builds.log", "x");
    await new Promise((resolve) => setTimeout(resolve, Number(process.env.BUILD_MS ?? 0)));
    const source = fs.readFileSync("scripts/src/cli.mjs", "utf8");
    if (source === "broken") throw new Error("The source is broken.");
    fs.mkdirSync("dist", { recursive: true });
    fs.writeFileSync("dist/cli.mjs", source);
    fs.writeFileSync("dist/stamp.txt", process.argv[2]);`,
  "scripts/src/cli.mjs": "export const main = (args) => console.log(args.join());",
  ".orchestrator/policy/sample.json": "{}",
  "package.json": JSON.stringify(manifest),
  "package-lock.json": JSON.stringify({
    lockfileVersion: 3,
    packages: { "": manifest, "node_modules/picocolors": locked },
  }),
};
const INSTALLED: Files = {
  "node_modules/.package-lock.json": "{}",
  "node_modules/picocolors/package.json": JSON.stringify({ version: locked.version }),
  "node_modules/picocolors/index.js": "",
};

function plugin(files: Files) {
  const root = join(scratchDir(), "my plugin é");
  writeFiles(root, files);
  const home = scratchDir({ ".npmrc": machineNpmrc() });

  const run = (args: string[], env = {}, through: string[] = []) => {
    const [program, ...words] = [
      ...through,
      process.execPath,
      join(root, "scripts", "wavegate.mjs"),
      ...args,
    ];
    return runProgram(program, words, {
      cwd: home,
      env: { HOME: home, USERPROFILE: home, ...env },
    });
  };

  return { root, home, run, builds: () => readFileSync(join(root, "builds.log"), "utf8").length };
}

test("the first use builds and says so on stderr only; the next does not; an edit builds again", async () => {
  const { root, run, builds } = plugin({ ...SMALL, ...INSTALLED });
  expect(await run(["a"])).toMatchObject({
    code: 0,
    stdout: "a\n",
    stderr: expect.stringContaining("building"),
  });
  expect(await run(["b"])).toMatchObject({ code: 0, stdout: "b\n", stderr: "" });

  writeFiles(root, { "scripts/src/cli.mjs": 'export const main = () => console.log("new");' });
  expect((await run([])).stdout).toBe("new\n");
  expect(builds()).toBe(2);
});

const deadProcess = () => String(spawnSync(process.execPath, ["--version"]).pid);

test.each([
  ["no lock", () => ({})],
  ["the lock of a dead process", () => ({ "dist.lock": deadProcess() })],
  [
    "a lock that a dead process was clearing",
    () => ({ "dist.lock": deadProcess(), "dist.lock-clearing": deadProcess() }),
  ],
])("six processes that start together with %s build once", async (_, leftovers) => {
  const { root, run, builds } = plugin({ ...SMALL, ...INSTALLED, ...leftovers() });
  const names = [..."abcdef"];
  const runs = await Promise.all(names.map((name) => run([name], { BUILD_MS: "400" })));
  expect(runs.map(({ stdout }) => stdout.trim())).toEqual(names);
  expect(builds()).toBe(1);
  expect(readdirSync(root).filter((name) => name.startsWith("dist."))).toEqual([]);
});

test.each([
  ["missing", {}],
  [
    "of another version",
    { ...INSTALLED, "node_modules/picocolors/package.json": '{"version":"0.0.1"}' },
  ],
  [
    "half installed",
    { "node_modules/picocolors/package.json": INSTALLED["node_modules/picocolors/package.json"] },
  ],
])("dependencies that are %s are installed first", async (_, files) => {
  const { root, run } = plugin({ ...SMALL, ...files });
  expect(await run(["a"])).toMatchObject({
    code: 0,
    stdout: "a\n",
    stderr: expect.stringContaining("installing"),
  });
  expect(existsSync(join(root, "node_modules/picocolors/picocolors.js"))).toBe(true);
});

test.each([
  [
    "a failing build",
    { ...INSTALLED, "scripts/src/cli.mjs": "broken" },
    {},
    "The source is broken.",
  ],
  ["no npm", {}, { PATH: "" }, "npm"],
  ["no network", {}, { npm_config_offline: "true", npm_config_cache: "empty-cache" }, "ENOTCACHED"],
])("%s gives the cause and one command, and works once fixed", async (_, files, env, cause) => {
  const { root, run } = plugin({ ...SMALL, ...files });
  const { code, json, stderr } = await run(["a"], env);
  expect([code, json.error.code]).toEqual([1, "setup-failed"]);
  expect(stderr).toContain(cause);
  expect(stderr).toContain(`node "${join(root, "scripts", "wavegate.mjs")}" --version`);
  expect(stderr).not.toMatch(/^\s+at /m);

  writeFiles(root, { ...SMALL, ...INSTALLED });
  expect((await run(["a"])).stdout).toBe("a\n");
});

test("a package with neither sources nor a build says how to get one", async () => {
  const { root, run } = plugin(SMALL);
  rmSync(join(root, "scripts/src"), { recursive: true });
  expect((await run([])).json.error.message).toContain("Install it again");
});

/** Root writes anywhere, unless it gives up that capability. */
const RESPECTING_MODES =
  process.getuid?.() === 0
    ? ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"]
    : [];
const withModes = test.skipIf(process.platform === "win32");

function makeReadOnly(root: string) {
  execFileSync("chmod", ["-R", "a-w", root]);
  onTestFinished(() => void execFileSync("chmod", ["-R", "u+w", root]));
}

withModes(
  "a read-only folder with no dependencies installs and builds in the cache, and follows an update",
  async () => {
    const { root, home, run } = plugin(SMALL);
    makeReadOnly(root);
    expect((await run(["a"], {}, RESPECTING_MODES)).stdout).toBe("a\n");
    expect(await run(["b"], {}, RESPECTING_MODES)).toMatchObject({ stdout: "b\n", stderr: "" });

    execFileSync("chmod", ["u+w", join(root, "scripts/src/cli.mjs")]);
    writeFiles(root, { "scripts/src/cli.mjs": 'export const main = () => console.log("new");' });
    const updated = await run([], {}, RESPECTING_MODES);
    expect(updated).toMatchObject({
      stdout: "new\n",
      stderr: expect.not.stringContaining("installing"),
    });
    expect([
      existsSync(join(root, "dist")),
      readdirSync(join(home, ".cache", "wavegate")).length,
    ]).toEqual([false, 1]);
  },
);

withModes(
  "the real sources build from a read-only folder, with the dependencies that it holds",
  async () => {
    const { root, run } = plugin(sourceFiles());
    symlinkSync(join(PLUGIN_ROOT, "node_modules"), join(root, "node_modules"));
    makeReadOnly(root);
    expect(await run(["--version"], {}, RESPECTING_MODES)).toMatchObject({
      stdout: `${JSON.parse(own("package.json")).version}\n`,
      stderr: expect.not.stringContaining("installing"),
    });

    const exported = await run(["dashboard", "--export", "page.html"], {}, RESPECTING_MODES);
    expect(exported).toMatchObject({
      code: 0,
      stderr: expect.stringContaining("building the dashboard"),
    });
    expect(existsSync(join(root, "dist"))).toBe(false);
  },
);

longTest(
  "the real gate follows an edit, and a process from before the rebuild can still import",
  async () => {
    const { root, run } = plugin(sourceFiles());
    symlinkSync(join(PLUGIN_ROOT, "node_modules"), join(root, "node_modules"));
    const config = JSON.stringify({
      "test-command": "echo ñ",
      "lint-command": "skip",
      "typecheck-command": "skip",
    });

    const gate = () => run(["gate", "--config", config]);
    const dist = join(root, "dist");
    const edited = "scripts/src/gate/working-tree.ts";
    expect((await gate()).json.checks[1].output).toBe("ñ");

    const caches = readdirSync(dist).filter((name) => /^gate.*\.cache$/.test(name));
    expect(caches).toHaveLength(1);

    writeFiles(dist, { [caches[0]]: "torn" });
    expect(await gate()).toMatchObject({
      code: 0,
      stderr: expect.not.stringContaining("building"),
    });

    const chunks = readdirSync(join(dist, "chunks"));
    writeFiles(root, { [edited]: own(edited).replace("This is not a git", "Here is not one git") });
    expect((await gate()).stderr).toContain("Here is not one git");
    expect(readdirSync(join(dist, "chunks"))).toEqual(expect.arrayContaining(chunks));
  },
);

test("a replaced chunk is dropped after some days, however many builds there were", () => {
  const builds = ["a", "b", "c", "d"].map((name) => scratchDir({ [`chunks/${name}.mjs`]: "" }));
  for (const at of [1, 2, 3]) {
    keepOldChunks(builds[at - 1], builds[at], at * 2 * 24 * 60 * 60 * 1000);
  }
  expect(readdirSync(join(builds[3], "chunks"))).toEqual(["b.mjs", "c.mjs", "d.mjs"]);
});
