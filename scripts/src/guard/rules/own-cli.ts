import { toPosixPath } from "../../text/slashes.ts";
import { isUnresolved } from "../marks.ts";
import type { ProgramCall } from "../shell/state.ts";

const LAUNCHERS = new Map([
  ["wavegate", []],
  ["wavegate.mjs", []],
  ["run-quality-gate.mjs", ["gate"]],
  ["parse-config.mjs", ["config"]],
  ["validate-wave-scope.mjs", ["scope", "validate"]],
]);

/** The arguments that Wavegate's CLI gets, where a call is one of it. */
export function wavegateArguments({ name, program, args }: ProgramCall): string[] | undefined {
  const implied = LAUNCHERS.get(name);
  if (implied) return [...implied, ...args];
  const isBundle =
    toPosixPath(program).endsWith("dist/cli.mjs") &&
    (/wavegate/i.test(program) || isUnresolved(program));
  return isBundle ? args : undefined;
}

/** Also under a name that cannot be resolved, or a script that may be a link to the launcher. */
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
