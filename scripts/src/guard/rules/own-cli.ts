import { toPosixPath } from "../../text/slashes.ts";
import { isUnresolved } from "../marks.ts";
import type { ProgramCall } from "../shell/state.ts";

/** The scripts that start Wavegate's CLI, each with the arguments that it puts first. */
const LAUNCHERS = new Map([
  ["wavegate", []],
  ["wavegate.mjs", []],
  ["run-quality-gate.mjs", ["gate"]],
  ["parse-config.mjs", ["config"]],
  ["validate-wave-scope.mjs", ["scope", "validate"]],
]);

/** The arguments that Wavegate's CLI would get. Undefined if the call is to another program. */
export function wavegateArguments({ name, program, args }: ProgramCall): string[] | undefined {
  const implied = LAUNCHERS.get(name);
  if (implied) return [...implied, ...args];
  const isBundle =
    toPosixPath(program).endsWith("dist/cli.mjs") &&
    (/wavegate/i.test(program) || isUnresolved(program));
  return isBundle ? args : undefined;
}

/**
 * Whether the call is `wavegate guard allow-once`. A program with an unresolved name counts too,
 * and so does any JavaScript file, which could be a symlink to the launcher.
 */
export function grantsAllowance(call: ProgramCall): boolean {
  const args =
    wavegateArguments(call) ??
    (isUnresolved(call.name) || call.name.endsWith("js") ? call.args : []);
  const [command, action] = args.filter((arg) => !arg.startsWith("-"));

  return (
    command === "guard" &&
    action === "allow-once" &&
    !args.includes("--help") &&
    !args.includes("-h")
  );
}
