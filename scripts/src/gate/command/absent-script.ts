import { packageScripts } from "../detect/node.ts";
import { projectFiles } from "../detect/project-files.ts";
import { stepsOf, toolName } from "./steps.ts";

/** With no such script, `pnpm test --run` starts the system's `test` program, which says nothing and exits 0. */
export function callsAbsentTestScript(command: string, cwd: string): boolean {
  const [step, another] = stepsOf(command, cwd);
  if (!step || another || toolName(step.program) !== "pnpm" || step.args[0]?.value !== "test") {
    return false;
  }
  const files = projectFiles(step.cwd);
  return files.first("package.json") !== undefined && packageScripts(files).test === undefined;
}
