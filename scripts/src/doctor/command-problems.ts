import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { pathForCheck } from "../gate/command/check-path.ts";
import { missingTool } from "../gate/command/missing-tool.ts";
import { OTHER_PACKAGE, scriptCalledBy } from "../gate/command/package-script.ts";
import { usesPlugAndPlay } from "../gate/command/plug-and-play.ts";
import { type ShellStep, stepsOf, toolName } from "../gate/command/steps.ts";
import { behindWrapper, unwrapped } from "../gate/command/unwrap.ts";

const DEEPEST_SCRIPT = 5;
const INTERPRETER = /^(node|sh|bash|python3?|ruby)$/;

/** The steps of a command, each followed by those of the package script that it calls. */
function allSteps(command: string, cwd: string, depth = 0): ShellStep[] {
  return stepsOf(command, cwd).flatMap((step) => {
    const inner = unwrapped(step);
    const script = depth < DEEPEST_SCRIPT ? scriptCalledBy(inner) : undefined;
    // A wrapper such as `timeout` stays in the list, since it may be absent itself.
    return [step, ...(script ? allSteps(script.body, step.cwd, depth + 1) : [])];
  });
}

function missingPackageScript(step: ShellStep): string | undefined {
  const words = step.args.map(({ value }) => value);
  if (!/^(npm|pnpm)$/.test(toolName(step.program)) || scriptCalledBy(step)) return undefined;
  if (words.some((word) => OTHER_PACKAGE.test(word) || word === "--if-present")) return undefined;

  const [first = "", second] = words.filter((word) => !word.startsWith("-"));
  let name: string | undefined;
  if (/^run(-script)?$/.test(first)) name = second;
  else if (/^(t|test)$/.test(first)) name = "test";

  return name && `package.json has no script "${name}"`;
}

function missingFile({ program, args, cwd }: ShellStep): string | undefined {
  const file = INTERPRETER.test(toolName(program)) ? args[0]?.value : program.value;
  const isPath =
    file !== undefined && /^[\w.][\w./\\-]*([\\/][\w.-]+|\.([cm]?[jt]s|sh|py|rb))$/.test(file);
  return isPath && !existsSync(resolve(cwd, file)) ? `${file} does not exist` : undefined;
}

/** Whether a step may make more programs available to the steps after it. */
function bringsTools({ program, cwd }: ShellStep): boolean {
  return (
    /^(\.|source|export)$/.test(program.value) ||
    (toolName(program) === "yarn" && usesPlugAndPlay(cwd))
  );
}

function whyStepCannotRun(step: ShellStep, earlier: ShellStep[], root: string): string | undefined {
  if (!earlier.some(bringsTools)) {
    const tool = missingTool([{ ...step, after: "" }], pathForCheck(root, step.cwd));
    if (tool) return `${tool} is not installed`;
  }

  // Only the first real step must find its file, since any step may build one for the next.
  const isFirst = earlier.every((other) => scriptCalledBy(unwrapped(other)));
  const inner = behindWrapper(step) ?? step;
  return missingPackageScript(inner) ?? (isFirst ? missingFile(inner) : undefined);
}

/** Why a command could not start, as far as that is certain without running it. */
export function whyCannotRun(command: string, root: string, cwd = root): string[] {
  if (!existsSync(cwd)) return [`its folder ${cwd} does not exist`];

  const steps = allSteps(command, cwd);
  // A command with a fallback may work even if one of its steps cannot.
  if (steps.some(({ after }) => after === "||")) return [];

  const reasons = steps.map((step, at) => whyStepCannotRun(step, steps.slice(0, at), root));
  return [...new Set(reasons.filter((reason) => reason !== undefined))];
}

/**
 * Whether a command ends in success whatever it finds: it only prints, or it swallows its own
 * failure.
 */
export function hidesExitCode(command: string, cwd: string): boolean {
  const steps = allSteps(command, cwd).filter((step) => !scriptCalledBy(step));
  const succeeds = ({ program, args }: ShellStep): boolean =>
    /^(true|:|echo|printf)$/.test(program.value) ||
    (program.value === "exit" && args[0]?.value === "0");
  const last = steps.at(-1);
  return last !== undefined && (steps.every(succeeds) || (last.after === "||" && succeeds(last)));
}
