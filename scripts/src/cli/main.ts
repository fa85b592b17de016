import { CommanderError } from "commander";
import { codeOf } from "../errors/causes.ts";
import { WavegateError } from "../errors/wavegate-error.ts";
import { createProgram } from "./program.ts";
import { reportError } from "./report-error.ts";

function usageError({ code, message }: CommanderError, command: string | undefined): WavegateError {
  const cause =
    code === "commander.help" ? "A command is missing." : message.replace(/^error: /, "");
  const topic = command && COMMAND_NAMES.includes(command) ? `${command} ` : "";
  return new WavegateError("usage", cause, { hint: `Run: wavegate ${topic}--help` });
}

export async function main(args: string[]): Promise<void> {
  // A reader such as `head` may leave early.
  process.stdout.on("error", (cause) => {
    if (codeOf(cause) !== "EPIPE") throw cause;
  });

  const command = args.find((arg) => !arg.startsWith("-"));
  try {
    if (process.env.CODEX_SESSION_ID && !args.includes("--help")) {
      (await import("./codex-sandbox.ts")).requireOutsideSandbox(command);
    }
    await (await createProgram(command)).parseAsync(args, { from: "user" });
  } catch (cause) {
    if (cause instanceof CommanderError && cause.exitCode === 0) return;
    reportError(
      cause instanceof CommanderError ? usageError(cause, command) : cause,
      args.includes("--json"),
    );
  }
}
