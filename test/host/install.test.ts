import { execFileSync } from "node:child_process";
import { existsSync, lstatSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { findProgram } from "../../scripts/src/process/find-program.ts";
import { listFilesUnder } from "../../scripts/src/store/files.ts";
import { PLUGIN_ROOT, runProgram } from "../support/cli.ts";
import { longTest } from "../support/long.ts";
import { makeRepo } from "../support/repo.ts";
import { scratchDir, writeFiles } from "../support/scratch.ts";
import { startHost } from "./support/host.ts";
import { bash } from "./support/script.ts";
import { machineNpmrc, sourceRepo } from "./support/source.ts";

const own = (path: string) => readFileSync(join(PLUGIN_ROOT, path), "utf8");
const WARNING = /warn|not installed|overrides|may not work/i;

test("the root package has nothing that the host would refuse, or install for no user's sake", () => {
  const { overrides, devDependencies, workspaces } = JSON.parse(own("package.json"));
  expect([overrides, devDependencies, workspaces]).toEqual([undefined, undefined, undefined]);
  expect(own("package-lock.json")).not.toMatch(/"(dev|extraneous|link)": true/);
});

longTest(
  "an install from git gives no warning, needs no more packages, and leaves under 80 MB",
  { timeout: 600_000 },
  async () => {
    const { root } = makeRepo({ "a.txt": "a\n" });
    const host = await startHost({ cwd: root });
    const { folder, said } = await host.installPlugin();
    expect(said).not.toMatch(WARNING);

    const wavegate = (...args: string[]) =>
      runProgram(process.execPath, [join(folder, "scripts", "wavegate.mjs"), ...args], {
        cwd: root,
      });
    expect(await wavegate("--version")).toMatchObject({
      code: 0,
      stderr: "wavegate: building (after an install or update only)\n",
    });
    const sizes = listFilesUnder(folder, () => true).map(
      (path) => lstatSync(join(folder, path)).size,
    );
    expect(sizes.reduce((sum, size) => sum + size)).toBeLessThan(80e6);

    // What was trimmed is not missed by a second build, or by the page's.
    writeFiles(folder, { "scripts/src/touched.ts": "" });
    expect(await wavegate("dashboard", "--export", "page.html")).toMatchObject({ code: 0 });
  },
);

longTest("the README's install works as written, from a clone", { timeout: 600_000 }, async () => {
  const clone = sourceRepo().root;
  const host = await startHost({ cwd: clone });
  writeFiles(host.home, { ".npmrc": machineNpmrc() });
  const commands = own("README.md").match(/^claude plugin .*/gm) ?? [];
  expect(commands).toHaveLength(2);
  for (const command of commands) {
    const { code, stdout, stderr } = await host.claude(command.split(" ").slice(1));
    expect(code, stdout + stderr).toBe(0);
    expect(stdout + stderr).not.toMatch(WARNING);
  }

  const { hooks } = await host.say("Hello");
  expect(hooks.map(({ stdout }) => stdout).join()).not.toContain("could not set itself up");
  expect(existsSync(join(clone, "dist", "stamp.txt"))).toBe(true);
});

test.skipIf(process.platform === "win32")(
  "without Node the user is told once, and no hook fails",
  async () => {
    const bin = scratchDir();
    for (const name of ["bash", "sh", "git"])
      symlinkSync(`${findProgram(name, bin)}`, join(bin, name));
    const host = await startHost({
      cwd: makeRepo({ "a.txt": "a\n" }).root,
      pluginDir: PLUGIN_ROOT,
      env: { PATH: bin },
      scripts: { main: [bash("echo one"), bash("echo two")] },
    });

    const { hooks } = await host.say("Hello");
    expect(hooks.length).toBeGreaterThan(3);
    expect(hooks.filter(({ exitCode }) => exitCode !== 0)).toEqual([]);
    expect(hooks.map(({ stdout }) => stdout).filter(Boolean)).toEqual([
      expect.stringContaining("Node.js is not on the PATH: nothing is guarded"),
    ]);

    const input = '{"hook_event_name":"SessionStart","source":"compact"}';
    const script = join(PLUGIN_ROOT, "hooks", "need-node.sh");
    expect(execFileSync("/bin/sh", [script], { env: { PATH: bin }, input })).toHaveLength(0);
  },
);
