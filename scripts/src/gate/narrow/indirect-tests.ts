// Runners find related tests through imports. A test that starts a file as a program, bundles it or
// reads it as text has no import of it, so such tests are searched for and run as well.
import { posix } from "node:path";
import { tryGit } from "../../git/git.ts";
import { isTestPath } from "../../source/test-files.ts";

const STARTS_OR_BUNDLES = [
  ...["child_process", "execa", "tinyexec", "cross-spawn", "shelljs", "node-pty", "worker_threads"],
  ...[
    "new Worker(",
    "Bun.spawn",
    "Deno.Command",
    "esbuild",
    "rollup",
    "rolldown",
    "webpack",
    "tsup",
  ],
  ...[
    '"zx',
    "'zx",
    '"vite"',
    "'vite'",
    "/dist/",
    "/build/",
    "playwright",
    "puppeteer",
    '"os/exec"',
  ],
];

async function filesHolding(cwd: string, words: readonly string[]): Promise<string[]> {
  const where = (await tryGit(cwd, ["rev-parse"])).exitCode === 0 ? "--untracked" : "--no-index";
  const search = ["grep", where, "--no-full-name", "-lzIF", "-f", "-", "--", ":!*node_modules/*"];
  const { stdout } = await tryGit(cwd, search, { input: words.join("\n") });
  return stdout.toString().split("\0").filter(Boolean);
}

/** The tests and test helpers that may reach `files` without importing them. */
export async function indirectTests(
  cwd: string,
  files: readonly string[],
  language: RegExp,
): Promise<string[]> {
  const sources = files.filter((file) => !isTestPath(file));
  if (sources.length === 0) return [];

  const names = sources.map((file) => posix.basename(file));
  const [starting, naming] = await Promise.all([
    filesHolding(cwd, STARTS_OR_BUNDLES),
    filesHolding(cwd, names),
  ]);
  const reading = naming.length > 0 ? await filesHolding(cwd, ["readFile", "ReadFile"]) : [];

  // Product code counts too where it starts or reads a changed file by name: its tests then do.
  const found = [
    ...starting.filter((file) => isTestPath(file) || naming.includes(file)),
    ...reading.filter((file) => naming.includes(file)),
  ];
  return [...new Set(found)].filter((file) => language.test(file) && !files.includes(file));
}
