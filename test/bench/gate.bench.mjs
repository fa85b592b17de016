import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath, pathToFileURL } from "node:url";
import { buildSync } from "esbuild";
import { medians, printRatios } from "./measure.mjs";

const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));
const OURS = pathOf("../../scripts/run-quality-gate.mjs");
const PEER = pathOf("node_modules/session-orchestrator/scripts/run-quality-gate.mjs");
const CHECK = "sleep 1";

async function makeRepo(folder, folders, filesEach) {
  for (let outer = 0; outer < folders; outer++) {
    mkdirSync(join(folder, `${outer}`), { recursive: true });
    for (let inner = 0; inner < filesEach; inner++) {
      writeFileSync(join(folder, `${outer}`, `${inner}.ts`), `export const value = ${inner};\n`);
    }
  }

  const git = (...args) => execFileSync("git", args, { cwd: folder, stdio: "pipe" });
  git("init");
  // Git rehashes files that are as new as its index, which a repository in use seldom has.
  await sleep(1100);
  git("add", "--all");
  git(
    "-c",
    "user.name=Bench",
    "-c",
    "user.email=bench@example.com",
    "commit",
    "--quiet",
    "--message",
    "First",
  );

  return git;
}

function runGate(script, cwd, commands, nodeFlags = []) {
  const [typecheck, test, lint] = commands;
  const config = JSON.stringify({
    "typecheck-command": typecheck,
    "test-command": test,
    "lint-command": lint,
  });

  const env = {
    PATH: process.env.PATH,
    HOME: join(cwd, ".."),
    DO_NOT_TRACK: "1",
    SO_DISABLE_UPDATE_CHECK: "1",
  };

  const args = [...nodeFlags, script, "--variant", "full-gate", "--config", config];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, {
    cwd,
    env,
    encoding: "utf8",
  });
  if (status !== 0 || JSON.parse(stdout).test.status !== "pass") {
    throw new Error(`${script}: ${stdout}${stderr}`);
  }

  return stderr;
}

async function threeChecks(scratch) {
  const [ours, theirs] = ["ours", "theirs"].map((name) => join(scratch, name));
  await Promise.all([ours, theirs].map((folder) => makeRepo(folder, 10, 20)));
  const checks = [CHECK, CHECK, CHECK];
  let edits = 0;
  const cases = {
    "one 1-second check": () => spawnSync(CHECK, { shell: true }),
    "wavegate, three checks after an edit": () => {
      writeFileSync(join(ours, "edited.ts"), `export const edits = ${edits++};\n`);
      runGate(OURS, ours, checks);
    },
    "wavegate, again on the unchanged tree": () => runGate(OURS, ours, checks),
    "session-orchestrator 5.3.0, three checks": () => runGate(PEER, theirs, checks),
  };
  printRatios(await medians(cases, 5), "one 1-second check");
}

async function fingerprinting(scratch) {
  const outfile = join(scratch, "fingerprint.mjs");
  const entryPoints = [pathOf("../../scripts/src/git/fingerprint.ts")];
  buildSync({ entryPoints, outfile, bundle: true, platform: "node", format: "esm" });

  const { fingerprint } = await import(pathToFileURL(outfile).href);
  const root = join(scratch, "large");
  const git = await makeRepo(root, 500, 100);
  for (const file of ["0/0.ts", "untracked.ts"]) writeFileSync(join(root, file), "export {};\n");

  const cases = {
    "git status, 50,000 files": () => git("status"),
    "fingerprint of the same": () => fingerprint(root),
  };
  printRatios(await medians(cases, 9), "git status, 50,000 files");
}

function memory(scratch) {
  const probe = join(scratch, "peak.cjs");
  writeFileSync(
    probe,
    'process.on("exit", () => process.stderr.write(`peak ${process.resourceUsage().maxRSS}`));',
  );

  const sources = {
    "in lines": "yes 'one line of what a test run prints'",
    "with no line end": "tr '\\0' x < /dev/zero",
  };

  for (const [name, source] of Object.entries(sources)) {
    const commands = ["skip", `${source} | head -c ${2 ** 30}`, "skip"];
    const started = performance.now();
    const stderr = runGate(OURS, join(scratch, "ours"), commands, ["--require", probe]);
    const megabytes = (Number(/peak (\d+)/.exec(stderr)[1]) / 1024).toFixed(0);
    const ms = (performance.now() - started).toFixed(0);
    process.stdout.write(
      `${`1 GB of output, ${name}`.padEnd(56)}${ms.padStart(7)} ms  peak ${megabytes} MB\n`,
    );
    rmSync(join(scratch, "ours", ".orchestrator"), { recursive: true });
  }
}

export default async function gateBench() {
  const scratch = mkdtempSync(join(tmpdir(), "wavegate-bench-"));
  try {
    await threeChecks(scratch);
    await fingerprinting(scratch);
    memory(scratch);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
