// Changes what a package script does for one run, by putting the script's edited text in place of
// its call. The project's files stay as they are.
import { scriptCalledBy } from "../command/package-script.ts";
import { endOf, type ShellStep, stepsOf } from "../command/steps.ts";
import { inlineScript } from "../narrow/inline-script.ts";

const DEEPEST_SCRIPT = 5;

/** The new text of a step, or undefined to leave it. `text` is the step as it is written. */
export type StepEdit = (step: ShellStep, text: string, command: string) => string | undefined;

/** `a && true && b` as `a && b`, since a step that is left out becomes `true`. */
const withoutIdleSteps = (command: string): string =>
  command
    .replace(/(^|\(|&& *)true *&& */g, "$1")
    .replace(/^true *&& *| *&& *true(?= *($|\)|&&))/g, "");

function editCall(command: string, step: ShellStep, edit: StepEdit, depth: number): string {
  const script = depth < DEEPEST_SCRIPT ? scriptCalledBy(step) : undefined;
  if (!script) return command;

  const forwarded = script.args.map(({ pos, end }) => command.slice(pos, end));
  const written = [script.before, [[script.body.trim(), ...forwarded].join(" ")], script.after];
  const edited = written.map((texts) =>
    texts.map((text) => editScripts(text, step.cwd, edit, depth + 1)),
  );
  if (`${edited}` === `${written}`) return command;

  const hooks = (texts: string[] = []): string[] => texts.filter((text) => text !== "true");
  const call = { ...script, before: hooks(edited[0]), after: hooks(edited[2]) };
  return inlineScript(command, step, call, { body: edited[1]?.[0] ?? "", needed: true }) ?? command;
}

/** Applies `edit` to each step of a command, and of the package scripts that the command calls. */
export function editScripts(command: string, cwd: string, edit: StepEdit, depth = 0): string {
  let result = command;
  // From right to left, so that the offsets of the remaining steps stay valid.
  for (const step of stepsOf(command, cwd).toReversed()) {
    const [start, end] = [step.program.pos, endOf(step)];
    const text = edit(step, command.slice(start, end), command);
    result =
      text === undefined
        ? editCall(result, step, edit, depth)
        : result.slice(0, start) + text + result.slice(end);
  }
  return result === command ? command : withoutIdleSteps(result);
}
