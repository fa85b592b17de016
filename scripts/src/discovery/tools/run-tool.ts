import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { findProgram } from "../../process/find-program.ts";
import { quoteForShell } from "../../process/quote-for-shell.ts";
import { runShell } from "../../process/run-shell.ts";
import { maskCredentials } from "../../secrets/mask-credentials.ts";
import { readIfPresent } from "../../store/files.ts";
import { clip, oneLine } from "../../text/phrases.ts";

const TIMEOUT_SECONDS = 60;

export interface ExternalTool<Report> {
  command: [program: string, ...args: string[]];
  /**
   * Undefined if the output is not a report. The exit code cannot tell: these tools exit non-zero
   * both when they find something and when they fail.
   */
  read(output: string, exitCode: number | null): Report | undefined;
}

/** Runs one of the project's tools, or throws why it gave no report. */
export async function runTool<Report>(
  cwd: string,
  { command, read }: ExternalTool<Report>,
): Promise<Report> {
  if (!findProgram(command[0], cwd)) throw new Error(`${command[0]} is not installed.`);

  const folder = mkdtempSync(join(tmpdir(), "wavegate-tool-"));
  try {
    const outputFile = join(folder, "output.txt");
    const { timedOut, tail, exitCode } = await runShell(
      `${command.map(quoteForShell).join(" ")} > ${quoteForShell(outputFile)}`,
      { cwd, logFile: join(folder, "errors.log"), timeoutMs: TIMEOUT_SECONDS * 1000 },
    );
    if (timedOut) {
      throw new Error(`${command.join(" ")} did not end within ${TIMEOUT_SECONDS} seconds.`);
    }

    const output = readIfPresent(outputFile) ?? "";
    const report = read(output, exitCode);
    if (report !== undefined) return report;

    const printed = clip(oneLine(maskCredentials(`${tail} ${output}`)), 300);
    throw new Error(`${command.join(" ")} gave no report: ${printed}`);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
