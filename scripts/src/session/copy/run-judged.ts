import { join } from "node:path";
import { pathForCheck } from "../../gate/command/check-path.ts";
import { maskDiagnostics } from "../../gate/mask-result.ts";
import type { CheckKind, ParsedOutput } from "../../gate/types.ts";
import { runShell, type ShellResult } from "../../process/run-shell.ts";
import { maskLog } from "../../secrets/mask-log.ts";
import { maskSecrets } from "../../secrets/mask-secrets.ts";

export interface PlannedCommand {
  command: string;
  timeoutSeconds: number;
  /** Relative to the repository's root. */
  cwd?: string;
  /** Which tools' output to look for; all of them unless this says otherwise. */
  kind?: CheckKind;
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

/** Runs a command in the project or in a copy of it, with the project's own tools on the PATH. */
export async function runJudged(
  root: string,
  { command, timeoutSeconds, cwd: folder = ".", kind = "other" }: PlannedCommand,
  log: string,
  env: NodeJS.ProcessEnv = {},
): Promise<CommandRun> {
  const cwd = join(root, folder);
  const { createOutputReader } = await import("../../gate/readers/output-reader.ts");
  const reader = createOutputReader({ kind, root, cwd });
  const ownTools = pathForCheck(root, cwd);
  const PATH = env.PATH ? ownTools.replace(process.env.PATH ?? "", () => env.PATH ?? "") : ownTools;

  const shell = await runShell(command, {
    cwd,
    logFile: log,
    timeoutMs: timeoutSeconds * 1000,
    env: { ...env, PATH },
    onLine: (line) => reader.line(line),
  });
  await maskLog(log);

  const read = reader.finish();
  const output = { ...read, diagnostics: await maskDiagnostics(read.diagnostics) };

  const ranNoTests = shell.exitCode === 0 && output.passed === 0 && output.failed === 0;
  const passed = shell.exitCode === 0 && !ranNoTests;
  return { ...shell, tail: await maskSecrets(shell.tail), passed, ranNoTests, log, output };
}
