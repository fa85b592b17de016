import { readFileSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { type ShellStep, toolName } from "../command/steps.ts";

/** These pass on only the arguments that follow `--`. */
const TASK_RUNNER = /^(turbo|lerna|nx|tox|nox|composer|task|mise)$/;
const LAUNCHER = /^(npx|pnpm|yarn|bunx?|uvx?|poetry|pipx|python[\d.]*)$/;
/**
 * Signs that a script looks for `--` among its arguments, or shifts the first one away unread.
 * Scripts written for session-orchestrator do that.
 */
const EXPECTS_DASHES = /["']--["']|(^|[\s|])--\)|= -- |^shift\s*([;#]|$)/m;
const LARGEST_SCRIPT = 64 * 1024;

function expectsDashes(file: string): boolean {
  try {
    const stat = statSync(file);
    return (
      stat.isFile() &&
      stat.size <= LARGEST_SCRIPT &&
      EXPECTS_DASHES.test(readFileSync(file, "latin1"))
    );
  } catch {
    return false;
  }
}

/**
 * Whether `--` must come before the files that a step is given. Most runners would take it for one
 * more file.
 */
export function wantsDashes({ program, args, cwd }: ShellStep, isKnownRunner: boolean): boolean {
  if (args.some(({ value }) => value === "--")) return false;
  if (toolName(program) === "npm") return true;
  if (isKnownRunner) return false;

  const launched = LAUNCHER.test(toolName(program)) ? args.slice(0, 2) : [];
  const names = [program, ...launched].map(toolName);
  if (names.some((name) => TASK_RUNNER.test(name))) return true;

  // If the command already gives the script arguments, its `shift` is meant for those.
  return args.length <= 1 && expectsDashes(resolve(cwd, (args[0] ?? program).value));
}
