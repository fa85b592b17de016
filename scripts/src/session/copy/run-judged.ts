import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathForCheck } from "../../gate/command/check-path.ts";
import { reachOf } from "../../gate/command/reach.ts";
import { plannedVariables } from "../../gate/job-setting.ts";
import { maskDiagnostics } from "../../gate/mask-result.ts";
import type { RunFolders } from "../../gate/readers/merge-findings.ts";
import { createNoTestsReader } from "../../gate/readers/no-tests.ts";
import { runOnce } from "../../gate/rewrite/run-once.ts";
import type { CheckKind, ParsedOutput } from "../../gate/types.ts";
import { openLogReader } from "../../process/log-reader.ts";
import { posixShellFor } from "../../process/posix-shell.ts";
import { runShell, type ShellResult } from "../../process/run-shell.ts";
import { maskLog } from "../../secrets/mask-log.ts";
import { maskSecrets } from "../../secrets/mask-secrets.ts";
import { CUT_OFF, UNFILTERED, watchPipes } from "./watch-pipes.ts";

export interface PlannedCommand {
  command: string;
  timeoutSeconds: number;
  /** Relative to the repository's root. */
  cwd?: string;
  /** Which tools' output to look for; all of them unless this says otherwise. */
  kind?: CheckKind;
  /** The variables that the gate's plan gives a check. */
  env?: Record<string, string>;
}

export interface CommandRun extends ShellResult {
  passed: boolean;
  /** A test runner exited with 0 and ran no test, which is not a pass. */
  ranNoTests: boolean;
  /** The file that holds the full output. In it and in `tail`, secrets are masked. */
  log: string;
  /** The counts and failures in the output, with paths relative to the repository's root. */
  output: ParsedOutput;
}

/** The counts in some logs, and whether they show that no test ran. */
async function readLogs(
  logs: string[],
  command: string,
  folders: RunFolders & { kind: CheckKind },
): Promise<{ output: ParsedOutput; ranNone: boolean }> {
  const { createOutputReader } = await import("../../gate/readers/output-reader.ts");
  const [counts, noTests] = [createOutputReader(folders), createNoTestsReader(command)];
  for (const log of logs) {
    const reader = openLogReader(log, (line) => {
      counts.line(line);
      noTests.line(line);
    });
    reader.read();
    reader.close();
  }

  const output = counts.finish();
  return { output, ranNone: noTests.ranNone(output) };
}

/**
 * Runs a command in the project or in a copy of it, with the project's own tools on the PATH. It
 * fails if it ran no test or failed before a filter, whatever its exit code.
 */
export async function runJudged(
  root: string,
  { command, timeoutSeconds, cwd: folder = ".", kind = "other", env: planned }: PlannedCommand,
  log: string,
  env: NodeJS.ProcessEnv = {},
): Promise<CommandRun> {
  const cwd = join(root, folder);
  const ownTools = pathForCheck(root, cwd);
  const PATH = env.PATH ? ownTools.replace(process.env.PATH ?? "", () => env.PATH ?? "") : ownTools;
  const pipes = mkdtempSync(join(tmpdir(), "wavegate-pipes-"));

  try {
    const once = runOnce(command, cwd);
    const posixShell = posixShellFor(once);
    const shell = await runShell(posixShell ? watchPipes(once, pipes) : once, {
      cwd,
      posixShell,
      logFile: log,
      timeoutMs: timeoutSeconds * 1000,
      env: { ...plannedVariables({ env: planned }, cwd), ...env, PATH },
    });

    // The last lines alone mislead: `cargo test | tail` shows only that there are no doc tests.
    const unfiltered = join(pipes, UNFILTERED);
    const { members } = reachOf(command, cwd);
    const read = (...logs: string[]) => readLogs(logs, command, { kind, root, cwd, members });
    const shown = await read(log);
    const { ranNone } = existsSync(unfiltered) ? await read(log, unfiltered) : shown;
    const ranNoTests = shell.exitCode === 0 && ranNone && !existsSync(join(pipes, CUT_OFF));
    await maskLog(log);

    return {
      ...shell,
      tail: await maskSecrets(shell.tail),
      passed: shell.exitCode === 0 && !ranNoTests,
      ranNoTests,
      log,
      output: { ...shown.output, diagnostics: await maskDiagnostics(shown.output.diagnostics) },
    };
  } finally {
    rmSync(pipes, { recursive: true, force: true });
  }
}
