import { runShell, type ShellResult } from "../process/run-shell.ts";
import { maskLog } from "../secrets/mask-log.ts";
import { listSome } from "../text/phrases.ts";
import type { CheckJob } from "./check-job.ts";
import { checkIdentity } from "./check-result.ts";
import { toolMissedByMake } from "./command/missing-tool.ts";
import { stepsOf, toolName } from "./command/steps.ts";
import { packageScripts } from "./detect/node.ts";
import { projectFiles } from "./detect/project-files.ts";
import { maskResult } from "./mask-result.ts";
import { foundNoTests } from "./narrow/found-no-tests.ts";
import { missingToolResult } from "./prepare-jobs.ts";
import { readLog, readResults, resultFileTimes } from "./read-check.ts";
import type { CheckResult } from "./types.ts";

const TAIL_LINES = 40;
const TAIL_LENGTH = 4000;

function explainExit(
  { exitCode, timedOut }: ShellResult,
  { check }: CheckJob,
  signal?: AbortSignal,
): Pick<CheckResult, "note" | "fault"> {
  if (timedOut) {
    return {
      fault: "timeout",
      note: `It timed out after ${check.timeoutSeconds} s and was ended.`,
    };
  }
  if (exitCode === 127) return { note: "Exit 127: a program that it calls was not found." };
  if (exitCode !== null) return { note: null };

  return signal?.aborted
    ? { fault: "interrupted", note: "It was interrupted." }
    : { note: "A signal ended it." };
}

/**
 * Without a test script, `pnpm test --run` starts the system's `test` program, which prints nothing
 * and exits with 0.
 */
function callsAbsentTestScript(command: string, cwd: string): boolean {
  const [step, another] = stepsOf(command, cwd);
  if (!step || another) return false;
  if (toolName(step.program) !== "pnpm" || step.args[0]?.value !== "test") return false;

  const files = projectFiles(step.cwd);
  return files.first("package.json") !== undefined && packageScripts(files).test === undefined;
}

/** For a failure that looks like a missing build, in a package that has one that nothing ran. */
function buildHint({ check, cwd, builds }: CheckJob, tail: string): string | undefined {
  const lacksOutput =
    /(Cannot find|ENOENT|No such file|not found|Failed to resolve)[^\n]*\b(dist|build|lib|out|entry)\b/i.test(
      tail,
    );
  const isUnbuilt =
    check.needs.length + builds.length === 0 && packageScripts(projectFiles(cwd)).build;
  return lacksOutput && isUnbuilt
    ? "package.json has a build script, which has not run. If this check needs it, run it before this one in CI's workflow, or name it in `needs` in the gate policy."
    : undefined;
}

/** Call this after masking: a secret that is cut in two is no longer recognised. */
function shortenTail(tail: string): string {
  return tail.split("\n").slice(-TAIL_LINES).join("\n").slice(-TAIL_LENGTH);
}

const wholeSuite = (job: CheckJob): CheckJob => ({
  ...job,
  command: job.whole,
  narrowed: undefined,
});

/**
 * Runs a job's command. The exit code decides the result, unless the command ran no tests. The
 * output is read only for counts and diagnostics.
 */
async function runCommand(
  root: string,
  job: CheckJob,
  log: string,
  signal?: AbortSignal,
): Promise<CheckResult> {
  const { check, command, narrowed, cwd, path } = job;
  const before = resultFileTimes(job);
  const timeoutMs = check.timeoutSeconds * 1000;
  const shell = await runShell(command, {
    cwd,
    logFile: log,
    timeoutMs,
    env: { ...job.env, PATH: path },
    signal,
  });

  const passed = shell.exitCode === 0;
  if (passed && shell.tail.trim() === "" && callsAbsentTestScript(command, cwd)) {
    return missingToolResult(check, "package.json has no test script.");
  }

  const absent = !passed && /^g?make /.test(command) && toolMissedByMake(shell.tail);
  if (absent) return missingToolResult(check, `${absent} is not installed.`);

  const results = await readResults(root, job, before);
  const printed = await readLog(root, job, log);
  // A result file that lists no failure does not explain a failed run; the output may.
  const output = results && (passed || results.diagnostics.length > 0) ? results : printed;

  if (narrowed && shell.exitCode !== null && foundNoTests(narrowed, passed, shell.tail, output)) {
    // Tests may reach a file without importing it, as when they start a CLI.
    const whole = await runCommand(root, wholeSuite(job), log, signal);
    const why = "The runner found no tests for these files, so the whole suite ran.";
    return { ...whole, durationMs: shell.durationMs + whole.durationMs, note: whole.note ?? why };
  }

  const { note, fault } = explainExit(shell, job, signal);
  const notes = [
    note,
    check.results !== null && !results && `It wrote no readable ${check.results}.`,
    narrowed?.mapped && "Only the tests that are related to the changed files ran.",
    ...job.remarks,
    !passed && buildHint(job, shell.tail),
  ];

  await maskLog(log);
  const result = await maskResult({
    ...checkIdentity(check),
    status: passed ? "pass" : "fail",
    command,
    durationMs: shell.durationMs,
    cached: false,
    log,
    tail: shell.tail,
    note: notes.filter(Boolean).join(" ") || null,
    ...(fault && { fault }),
    ...output,
    complete: output.complete && shell.exitCode !== null,
  });

  return { ...result, tail: shortenTail(result.tail) };
}

/**
 * Runs one check. If some named files cannot be mapped to tests, the whole suite runs, and then the
 * named tests as well, since the suite may not include them.
 */
export async function runJob(
  root: string,
  job: CheckJob,
  log: string,
  signal?: AbortSignal,
): Promise<CheckResult> {
  if (!job.narrowed?.unmapped.length) return runCommand(root, job, log, signal);

  const whole = await runCommand(root, wholeSuite(job), log, signal);
  if (whole.fault) return whole;

  const named = await runCommand(root, job, log.replace(/\.log$/, "-named.log"), signal);
  const shown = whole.status === "pass" && named.status === "fail" ? named : whole;
  const additional = named.diagnostics.filter(
    ({ file, test }) =>
      !shown.diagnostics.some((known) => known.file === file && known.test === test),
  );
  const unmapped = listSome(job.narrowed.unmapped);
  const why = `No tests could be found for ${unmapped}, so the whole suite ran before: ${named.command}`;

  return {
    ...shown,
    diagnostics: [...shown.diagnostics, ...additional],
    durationMs: whole.durationMs + named.durationMs,
    note: [shown.note, why].filter(Boolean).join(" "),
  };
}
