import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { expect, test, vi } from "vitest";
import { isAlive } from "../../scripts/src/process/alive.ts";
import { runShell } from "../../scripts/src/process/run-shell.ts";
import { PLUGIN_ROOT } from "../support/cli.ts";
import { scratchDir } from "../support/scratch.ts";

function shell(command: string, options = {}) {
  const cwd = scratchDir();
  const logFile = join(cwd, "new", "folder", "out.log");
  return {
    cwd,
    logFile,
    ended: runShell(command, { cwd, logFile, timeoutMs: 60_000, ...options }),
  };
}

const PATIENCE = { timeout: 20_000 };
const pidIn = (cwd: string) =>
  vi.waitFor(() => Number(/^\d+(?=\n)/.exec(readFileSync(join(cwd, "pid"), "utf8"))[0]), PATIENCE);
const hasEnded = (pid: number) => vi.waitFor(() => expect(isAlive(pid)).toBe(false), PATIENCE);

test("both streams reach the log and the line listener in order", async () => {
  const lines: string[] = [];
  const command = "printf 'one\\r\\n'; echo \"$WORD\" >&2; printf '\\033[31mthree\\033[0m'; exit 3";
  const { logFile, ended } = shell(command, {
    env: { WORD: "två" },
    onLine: (line) => lines.push(line),
  });
  expect(await ended).toMatchObject({ exitCode: 3, timedOut: false, tail: "one\ntvå\nthree" });
  expect(lines).toEqual(["one", "två", "\x1b[31mthree\x1b[0m"]);
  expect(readFileSync(logFile, "utf8")).toBe("one\r\ntvå\n\x1b[31mthree\x1b[0m");
});

test("stdin is closed", async () => {
  expect(await shell("cat; echo done").ended).toMatchObject({ exitCode: 0, tail: "done" });
});

test("of endless output only a bounded line and tail are held", async () => {
  const lengths: number[] = [];
  const command = "head -c 20000000 /dev/zero | tr '\\0' x; echo; echo last";
  const { tail } = await shell(command, { onLine: (line) => lengths.push(line.length) }).ended;
  expect(tail).toBe("last");
  expect(lengths).toHaveLength(2);
  expect(lengths[0]).toBeLessThan(1_200_000);
});

test("a command that answers the timeout with exit 0 has not passed", async () => {
  const { ended } = shell("trap 'exit 0' TERM; sleep 60 & wait", { timeoutMs: 200 });
  expect(await ended).toMatchObject({ exitCode: null, timedOut: true });
});

test("an abort ends a grandchild that ignores SIGTERM", async () => {
  const controller = new AbortController();
  const { cwd, ended } = shell(`sh -c 'trap "" TERM; echo $$ > pid; sleep 60' & wait`, {
    signal: controller.signal,
  });
  const pid = await pidIn(cwd);
  controller.abort();
  expect(await ended).toMatchObject({ exitCode: null, timedOut: false });
  await hasEnded(pid);
});

test.runIf(process.platform === "linux")(
  "an orphan that left the process group is ended too",
  async () => {
    const controller = new AbortController();
    const { cwd, ended } = shell("(setsid sh -c 'echo $$ > pid; exec sleep 60' &); sleep 60", {
      signal: controller.signal,
    });
    const pid = await pidIn(cwd);
    controller.abort();
    await ended;
    await hasEnded(pid);
  },
);

test("a background job neither holds the command up nor outlives it", async () => {
  const { cwd, ended } = shell("sleep 600 & echo $! > pid");
  expect(await ended).toMatchObject({ exitCode: 0, timedOut: false });
  await hasEnded(await pidIn(cwd));
});

test("a folder that does not exist is a failure that says so", async () => {
  const { ended } = shell("true", { cwd: join(scratchDir(), "gone") });
  expect(await ended).toMatchObject({
    exitCode: null,
    tail: expect.stringMatching(/could not be started in .*gone/),
  });
});

test.each([
  ["alone", ""],
  ["while it holds a lock", 'await (await import("./store/lock.ts")).tryLock("lock");'],
])("a signal ends the tree and then the process itself, %s", async (_, prelude) => {
  const cwd = scratchDir();
  const contents = `import { runShell } from "./process/run-shell.ts"; (async () => { ${prelude}
    await runShell("sleep 60 & echo $! > pid; wait", { cwd: ".", logFile: "log", timeoutMs: 60000 }); })()`;
  const stdin = { contents, resolveDir: join(PLUGIN_ROOT, "scripts", "src") };
  buildSync({ stdin, bundle: true, platform: "node", outfile: join(cwd, "main.cjs") });

  const child = spawn(process.execPath, ["main.cjs"], { cwd });
  const pid = await pidIn(cwd);
  child.kill("SIGTERM");
  expect(await once(child, "exit")).toEqual([null, "SIGTERM"]);
  await hasEnded(pid);
});

test("writing to /dev/stderr or /dev/stdout erases nothing", async () => {
  const { ended } = shell(
    "echo a; echo b > /dev/stderr; echo c > /dev/stdout; echo d | tee /dev/stderr; exit 4",
  );
  expect(await ended).toMatchObject({ exitCode: 4, tail: "a\nb\nc\nd\nd" });
});

test("what a command prints as it is ended reaches the log", async () => {
  const controller = new AbortController();
  const command = "trap 'echo last words; exit 1' TERM; echo $$ > pid; sleep 60 & wait";
  const { cwd, ended } = shell(command, { signal: controller.signal });
  await pidIn(cwd);
  controller.abort();
  expect((await ended).tail).toContain("last words");
});

test.runIf(process.platform === "linux")(
  "a daemon that keeps the output open is left running",
  async () => {
    const daemon = "setsid sh -c 'echo $$ > pid; exec sleep 60' &";
    const { cwd, ended } = shell(`${daemon} until [ -s pid ]; do sleep 0.05; done; echo done`);
    expect(await ended).toMatchObject({ exitCode: 0, tail: "done" });
    const pid = await pidIn(cwd);
    expect(isAlive(pid)).toBe(true);
    process.kill(pid);
  },
);

test("a command runs where there is no folder for temporary files", async () => {
  const cwd = scratchDir();
  vi.stubEnv("TMPDIR", join(cwd, "gone"));
  const ended = runShell("echo done", { cwd, logFile: join(cwd, "log"), timeoutMs: 60_000 });
  vi.unstubAllEnvs();
  expect(await ended).toMatchObject({ exitCode: 0, tail: "done" });
});
