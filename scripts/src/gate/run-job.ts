import { runShell, type ShellResult } from "../process/run-shell.ts";
import { listSome } from "../text/phrases.ts";
import { identityOf } from "./check-result.ts";
import { maskResult } from "./mask-result.ts";
import type { Job } from "./prepare-jobs.ts";
import { readLog, readResults, resultFileTimes } from "./read-check.ts";
import { maskLog } from "./scan/mask-log.ts";
import type { CheckResult } from "./types.ts";

const TAIL_LINES = 40;
const TAIL_LENGTH = 4000;
const FOUND_NO_TESTS = /^No test(s| files) found/m;

function ending(
  { exitCode, timedOut }: ShellResult,
  { check }: Job,
  signal?: AbortSignal,
): Pick<CheckResult, "note" | "fault"> {
  if (timedOut) return { fault: "timeout", note: `It timed out after ${check.timeoutSeconds} s and was ended.` };
  if (exitCode === 127) return { note: "Exit 127: a program that it calls was not found." };
  if (exitCode !== null) return { note: null };
  return signal?.aborted ? { fault: "interrupted", note: "It was interrupted." } : { note: "A signal ended it." };
}

/** Runs one check. Its exit code alone decides; its output only explains. */
export async function runJob(root: string, job: Job, log: string, signal?: AbortSignal): Promise<CheckResult> {
  const { check, command, narrowed, cwd, path } = job;
  const before = resultFileTimes(job);
  const timeoutMs = check.timeoutSeconds * 1000;
  const shell = await runShell(command, { cwd, logFile: log, timeoutMs, env: { PATH: path }, signal });
  if (narrowed?.mapped && check.command !== null && FOUND_NO_TESTS.test(shell.tail)) {
    // Tests may reach a file without importing it, as when they start a CLI.
    return runJob(root, { ...job, command: check.command, narrowed: undefined }, log, signal);
  }
  const results = await readResults(root, job, before);
  const printed = await readLog(root, job, log);
  const passed = shell.exitCode === 0;
  // A result file that lists no failure does not explain a failed run; the output may.
  const reading = results && (passed || results.diagnostics.length > 0) ? results : printed;
  const { note, fault } = ending(shell, job, signal);
  const notes = [
    note,
    check.results !== null && !results && `It wrote no readable ${check.results}.`,
    job.overlooksTests && "This command cannot be given the named tests, so the whole suite ran.",
    narrowed?.unmapped.length && `Only the named tests ran; none could be found for ${listSome(narrowed.unmapped)}.`,
  ];
  await maskLog(log);
  const result = await maskResult({
    ...identityOf(check),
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
  return { ...result, tail: result.tail.split("\n").slice(-TAIL_LINES).join("\n").slice(-TAIL_LENGTH) };
}
