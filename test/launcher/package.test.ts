import { execSync } from "node:child_process";
import { existsSync, readFileSync, renameSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect } from "vitest";
import { machineNpmrc, sourceFiles, sourceRepo } from "../host/support/source.ts";
import { PLUGIN_ROOT, runProgram } from "../support/cli.ts";
import { cleanEnv } from "../support/env.ts";
import { longTest } from "../support/long.ts";
import { makeRepo } from "../support/repo.ts";
import { scratchDir } from "../support/scratch.ts";

function shell(command: string, cwd: string) {
  const home = scratchDir({ ".npmrc": machineNpmrc() });
  return execSync(command, {
    cwd,
    env: cleanEnv({ HOME: home, USERPROFILE: home }),
    encoding: "utf8",
    stdio: "pipe",
  });
}

const sampleProject = () =>
  makeRepo({
    ".gitignore": "node_modules\n",
    "package.json": JSON.stringify({ name: "app", scripts: { test: "node check.js" } }),
    "check.js": "",
  });

longTest(
  "the release's package runs the gate with no sources and no dependencies beside it",
  async () => {
    const checkout = scratchDir(sourceFiles());
    const elsewhere = scratchDir();
    symlinkSync(join(PLUGIN_ROOT, "node_modules"), join(checkout, "node_modules"), "junction");
    renameSync(
      join(checkout, shell("node scripts/launcher/pack.mjs", checkout).trim()),
      join(elsewhere, "wavegate.tgz"),
    );
    shell("tar -xzf wavegate.tgz", elsewhere);

    const unpacked = join(elsewhere, "package");
    expect(existsSync(join(unpacked, "scripts", "src"))).toBe(false);
    expect(readFileSync(join(unpacked, "package.json"), "utf8")).not.toContain("ependencies");

    const project = sampleProject();

    const wavegate = (...args: string[]) =>
      runProgram(process.execPath, [join(unpacked, "scripts", "wavegate.mjs"), ...args], {
        cwd: project.root,
      });

    expect(await wavegate("gate")).toMatchObject({ code: 0, json: { test: { status: "pass" } } });
    project.write({ "check.js": "process.exit(1);" });
    expect(await wavegate("gate")).toMatchObject({ code: 2, json: { test: { status: "fail" } } });
    project.write({ "a.test.js": 'it.skip("adds", () => add(1));' });
    expect((await wavegate("integrity", "HEAD")).json.findings).toMatchObject([
      { kind: "test-skipped" },
    ]);
    expect(await wavegate("dashboard", "--export", "page.html")).toMatchObject({
      code: 0,
      stderr: "",
    });
    expect(project.read("page.html")).toContain("No session here yet");

    const { problems } = (await wavegate("validate-plugin", unpacked)).json;
    expect(problems.filter(({ rule }) => rule === "missing-file")).toEqual([]);
  },
);

longTest("npm installs a working wavegate command from a git URL", { timeout: 300_000 }, () => {
  const { root } = sampleProject();
  shell(`npm install --save-dev "git+${pathToFileURL(sourceRepo().root)}"`, root);
  const report = JSON.parse(shell(`${join("node_modules", ".bin", "wavegate")} gate`, root));
  expect(report).toMatchObject({ test: { status: "pass" } });
});
