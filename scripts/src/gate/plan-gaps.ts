// What configured commands miss, which the gate runs as they are and only points out.
import { join } from "node:path";
import { lineOf } from "./command/purpose.ts";
import { reachOf } from "./command/reach.ts";
import { projectFiles } from "./detect/project-files.ts";
import { compilerCalls, isBareCompiler, onlyReferences } from "./detect/tsconfig.ts";
import type { Detection } from "./detect-checks.ts";
import type { PlannedCheck } from "./gate-plan.ts";
import { covers } from "./parts/covers.ts";
import type { Unchecked } from "./types.ts";

/** The parts whose own checks a configured command has displaced, and does not run itself. */
export function displacedParts(
  checks: readonly PlannedCheck[],
  { root, detection }: { root: string; detection: Detection },
): Unchecked[] {
  const active = checks.flatMap(({ command, cwd }) =>
    command ? { cwd, reach: reachOf(command, join(root, cwd)) } : [],
  );

  return detection.checks.flatMap(({ name, kind, command, cwd: path }) => {
    const part = detection.parts.find((other) => other.path === path);
    const stated = checks.find((check) => check.name === kind && check.command !== null);
    if (
      !part ||
      !stated ||
      path === "." ||
      kind === "other" ||
      checks.some((check) => check.name === name)
    )
      return [];

    const own = reachOf(command, join(root, path));
    const isRun = active.some(
      ({ cwd, reach }) => cwd === path || covers(reach, own, { root, part, kind }),
    );
    const reason = `The configured ${kind} command is not seen to run its \`${command}\`.`;
    return isRun ? [] : { path, reason };
  });
}

/** A warning for each type check that would pass on any code. */
export function idleCompilerWarnings(checks: readonly PlannedCheck[], root: string): string[] {
  return checks.flatMap(({ name, kind, command, cwd }) => {
    const { calls = [] } = kind === "typecheck" && command ? reachOf(command, join(root, cwd)) : {};
    return calls
      .filter(
        (call) => isBareCompiler(lineOf(call)) && onlyReferences(projectFiles(call.cwd)).length > 0,
      )
      .map((call) => {
        const better = compilerCalls(projectFiles(call.cwd)).join(" && ");
        return `${name}: \`${lineOf(call)}\` checks no file, since tsconfig.json has only references. Use: ${better}`;
      });
  });
}
