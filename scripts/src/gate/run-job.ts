import { runShell, type ShellResult } from "../process/run-shell.ts";
import { maskLog } from "../secrets/mask-log.ts";
import { listSome } from "../text/phrases.ts";
import { checkIdentity } from "./check-result.ts";
import { callsAbsentTestScript } from "./command/absent-script.ts";
import { maskResult } from "./mask-result.ts";
import { foundNoTests } from "./narrow/found-no-tests.ts";
import { type CheckJob, withoutTool } from "./prepare-jobs.ts";
import { readLog, readResults, resultFileTimes } from "./read-check.ts";
import type { CheckResult } from "./types.ts";

const TAIL_LINES = 40;
const TAIL_LENGTH = 4000;

function ending(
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

const wholeSuite = (job: CheckJob): CheckJob => ({
  ...job,
  command: job.check.command ?? job.command,
  narrowed: undefined,
});

/** The exit code decides, unless the command reached no test. The output only explains. */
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
    env: { PATH: path },
    signal,
  });

  const passed = shell.exitCode === 0;
  if (passed && shell.tail.trim() === "" && callsAbsentTestScript(command, cwd)) {
    return withoutTool(check, "package.json has no test script.");
  }

  const results = await readResults(root, job, before);
  const printed = await readLog(root, job, log);
  // A result file that lists no failure does not explain a failed run; the output may.
  const reading = results && (passed || results.diagnostics.length > 0) ? results : printed;
  if (narrowed && shell.exitCode !== null && foundNoTests(narrowed, passed, shell.tail, reading)) {
    // Tests may reach a file without importing it, as when they start a CLI.
    const whole = await runCommand(root, wholeSuite(job), log, signal);
    const why = "The runner found no tests for these files, so the whole suite ran.";
    return { ...whole, durationMs: shell.durationMs + whole.durationMs, note: whole.note ?? why };
  }

  const { note, fault } = ending(shell, job, signal);
  const notes = [
    note,
    check.results !== null && !results && `It wrote no readable ${check.results}.`,
    job.overlooksTests && "This command cannot be given the named tests, so the whole suite ran.",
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
    ...reading,
    complete: reading.complete && shell.exitCode !== null,
  });

  // Cut only after masking, so that no secret loses the part by which it is known.
  return {
    ...result,
    tail: result.tail.split("\n").slice(-TAIL_LINES).join("\n").slice(-TAIL_LENGTH),
  };
}

/** Runs one check. Where the whole suite is due, named tests still run too, since the suite may not hold them. */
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
  const further = named.diagnostics.filter(
    ({ file, test }) =>
      !shown.diagnostics.some((known) => known.file === file && known.test === test),
  );
  const why = `No tests could be found for ${listSome(job.narrowed.unmapped)}, so the whole suite ran before: ${named.command}`;

  return {
    ...shown,
    diagnostics: [...shown.diagnostics, ...further],
    durationMs: whole.durationMs + named.durationMs,
    note: [shown.note, why].filter(Boolean).join(" "),
  };
}
