import { CommanderError } from "commander";
import { asWavegateError, errorDocument } from "../errors/as-wavegate-error.ts";
import { codeOf } from "../errors/causes.ts";
import { WavegateError } from "../errors/wavegate-error.ts";
import { useWritableTempFolder } from "../process/sandbox.ts";
import { wantsJson } from "./output.ts";
import { createProgram } from "./program.ts";

/** Prints an error to stderr for people, and as JSON to stdout for programs. */
function reportError(cause: unknown, jsonFlag: boolean): void {
  const { message, hint, exitCode } = asWavegateError(cause);
  process.stderr.write(`wavegate: ${message}\n${hint}\n`);
  if (wantsJson(jsonFlag)) process.stdout.write(`${JSON.stringify(errorDocument(cause))}\n`);
  process.exitCode = exitCode;
}

function usageError({ code, message }: CommanderError, command: string | undefined): WavegateError {
  const cause =
    code === "commander.help" ? "A command is missing." : message.replace(/^error: /, "");
  const topic = command && COMMAND_NAMES.includes(command) ? `${command} ` : "";
  return new WavegateError("usage", cause, { hint: `Run: wavegate ${topic}--help` });
}

export async function main(args: string[]): Promise<void> {
  // A reader such as `head` may close the pipe early, which is not an error.
  process.stdout.on("error", (cause) => {
    if (codeOf(cause) !== "EPIPE") throw cause;
  });

  useWritableTempFolder();
  const command = args.find((arg) => !arg.startsWith("-"));
  try {
    if (process.env.CODEX_SESSION_ID && !args.includes("--help")) {
      (await import("./codex-sandbox.ts")).requireOutsideSandbox(command);
    }

    const program = await createProgram(command);
    await program.parseAsync(args, { from: "user" });
  } catch (cause) {
    // Commander also throws after it has printed the help or the version.
    if (cause instanceof CommanderError && cause.exitCode === 0) return;
    reportError(
      cause instanceof CommanderError ? usageError(cause, command) : cause,
      args.includes("--json"),
    );
  }
}
