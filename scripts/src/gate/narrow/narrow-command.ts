import { existsSync } from "node:fs";
import { join } from "node:path";
import { quoteForShell } from "../../process/quote-for-shell.ts";
import { isNamedLikeTest, mayHoldTests } from "../../source/test-files.ts";
import { relativePosix } from "../../text/slashes.ts";
import { type ScriptCall, scriptCalledBy } from "../command/package-script.ts";
import { endOf, type ShellStep, type StepWord, stepsOf, toolName } from "../command/steps.ts";
import { inlineScript } from "./inline-script.ts";
import {
  type Edit,
  type RunnerCall,
  runnerIn,
  type TestRunner,
  UNKNOWN_RUNNER,
} from "./runners.ts";
import { testSteps } from "./test-steps.ts";
import { wantsDashes } from "./wants-dashes.ts";

const SCRIPT_DEPTH = 4;
const LONGEST_COMMAND = process.platform === "win32" ? 7000 : 100_000;
/** No import leads to these, yet every test depends on them. */
const SETTINGS = /(^|\/)(\.[^/]*|[^/]*\.(config|workspace)\.\w+|[^/]*setup[^/]*)$/i;

export interface FileSelection {
  /** Absolute paths. */
  files: string[];
  /** The caller named them; otherwise they were found changed. */
  named: boolean;
  /** Other test checks run too, so files in another language are theirs. */
  shared: boolean;
}

export interface Narrowed {
  command: string;
  /** The runner finds the tests itself, or was guessed. So it may find none. */
  mapped: boolean;
  /** Named files that are no tests, and that this runner cannot map to any. The whole suite is due for them. */
  unmapped: string[];
}

type Choice = Omit<Narrowed, "command"> & { edit: Edit };

async function chooseEdit(
  runner: TestRunner,
  call: RunnerCall,
  selection: FileSelection,
): Promise<Choice | undefined> {
  const files = selection.files.map((file) => relativePosix(call.cwd, file));
  const isPlain = (file: string): boolean =>
    runner.language.test(file) && !file.startsWith("../") && existsSync(join(call.cwd, file));
  const tests = selection.named
    ? files.filter((file) => mayHoldTests(file) && (!selection.shared || isPlain(file)))
    : files.filter((file) => runner !== UNKNOWN_RUNNER && isNamedLikeTest(file) && isPlain(file));
  const unmapped = files.filter((file) => !tests.includes(file));

  // A part of the suite would miss the coverage that is asked of the whole.
  const measuresCoverage = call.args.some(({ value }) => /^--cov(erage)?\b/.test(value));
  if (measuresCoverage && !(selection.named && tests.length > 0)) return undefined;

  if (unmapped.length > 0 && files.every((file) => isPlain(file) && !SETTINGS.test(file))) {
    const edit = await runner.related?.(files, call);
    if (edit) return { edit, mapped: true, unmapped: [] };
  }

  const edit =
    tests.length > 0 && (selection.named || unmapped.length === 0) && runner.tests(tests, call);
  return edit
    ? { edit, mapped: false, unmapped: unmapped.filter((file) => !mayHoldTests(file)) }
    : undefined;
}

function append(command: string, step: ShellStep, text: string): string {
  const needsDashes = wantsDashes(step, runnerIn(step) !== undefined);
  return `${command.slice(0, endOf(step))}${needsDashes ? " --" : ""} ${text}${command.slice(endOf(step))}`;
}

function applyEdit(command: string, step: ShellStep, { words, at, keep }: Edit): string {
  const text = words.map(quoteForShell).join(" ");
  if (!at) return append(command, step, text);
  return `${command.slice(0, keep ? at.end : at.pos)}${keep ? " " : ""}${text}${command.slice(at.end)}`;
}

async function narrowScript(
  command: string,
  step: ShellStep,
  script: ScriptCall,
  selection: FileSelection,
  depth: number,
): Promise<Narrowed | undefined> {
  const body = [
    script.body.trim(),
    ...script.args.map(({ pos, end }) => command.slice(pos, end)),
  ].join(" ");
  const inner = await narrowCommand(body, step.cwd, selection, depth + 1);
  if (!inner) return undefined;
  if (inner.command.startsWith(`${body} `)) {
    return { ...inner, command: append(command, step, inner.command.slice(body.length + 1)) };
  }

  // The files belong inside the script, say before `| tee log`, so its text runs in place of the call.
  const inlined = inlineScript(command, step, script, {
    body: inner.command,
    needed: selection.named,
  });
  return inlined === undefined ? undefined : { ...inner, command: inlined };
}

/** `sh -c '…'` keeps later arguments from the command in it, unless that asks for them. */
function shellBody({ program, args }: ShellStep): StepWord | undefined {
  const body =
    /^(ba|da|z)?sh$/.test(toolName(program)) &&
    /^-\w*c$/.test(args.at(-2)?.value ?? "") &&
    args.at(-1);
  return body || undefined;
}

/** What the outer shell expands cannot be quoted anew, and its values must not be shown. So files can only follow it. */
async function narrowExpanded(
  command: string,
  body: StepWord,
  narrow: (text: string) => Promise<Narrowed | undefined>,
): Promise<Narrowed | undefined> {
  const written = /^"([^"\\`]*)"$/.exec(command.slice(body.pos, body.end))?.[1];
  const text = written?.replace(
    /\$(?:(\w+)|\{(\w+)\})/g,
    (variable, bare?: string, braced?: string) => {
      const name = bare ?? braced ?? "";
      return command.includes(`${name}=`) ? variable : (process.env[name] ?? variable);
    },
  );
  if (text === undefined || text.includes("$")) return undefined;

  const inner = await narrow(text);
  if (!inner?.command.startsWith(`${text} `)) return undefined;

  const added = quoteForShell(inner.command.slice(text.length));
  return { ...inner, command: `${command.slice(0, body.end)}${added}${command.slice(body.end)}` };
}

async function narrowStep(
  command: string,
  step: ShellStep,
  selection: FileSelection,
  depth: number,
): Promise<Narrowed | undefined> {
  const script = scriptCalledBy(step);
  if (script) return narrowScript(command, step, script, selection, depth);

  const body = shellBody(step);
  if (body) {
    const narrow = (text: string): Promise<Narrowed | undefined> =>
      narrowCommand(text, step.cwd, selection, depth + 1);
    if (/^(?!').*[$`]/s.test(command.slice(body.pos, body.end))) {
      return narrowExpanded(command, body, narrow);
    }

    const inner = await narrow(body.value);
    return (
      inner && { ...inner, command: applyEdit(command, step, { words: [inner.command], at: body }) }
    );
  }

  const unknown = {
    runner: UNKNOWN_RUNNER,
    call: { word: step.program, args: step.args, cwd: step.cwd },
  };
  const { runner, call } = runnerIn(step) ?? unknown;
  const choice = await chooseEdit(runner, call, selection);

  return (
    choice && {
      command: applyEdit(command, step, choice.edit),
      mapped: choice.mapped,
      unmapped: choice.unmapped,
    }
  );
}

/** A test command that runs only what concerns some files. Undefined means that the whole suite must run. */
export async function narrowCommand(
  command: string,
  cwd: string,
  selection: FileSelection,
  depth = 0,
): Promise<Narrowed | undefined> {
  // Changed files may fall back on the whole suite. Named tests must reach a runner, even a guessed one.
  const { steps, isCertain } = testSteps(stepsOf(command, cwd, { mayRun: selection.named }));
  if (depth > SCRIPT_DEPTH || !(isCertain || selection.named)) return undefined;

  const forEach = { ...selection, shared: selection.shared || steps.length > 1 };
  const parts: Narrowed[] = [];
  // From the right, so that the places of the steps still to be edited stay true.
  for (const step of steps.toReversed()) {
    const part = await narrowStep(parts.at(-1)?.command ?? command, step, forEach, depth);
    if (part) parts.push(part);
  }

  const last = parts.at(-1);
  if (!last || last.command.length > LONGEST_COMMAND) return undefined;

  const unmapped = [...new Set(parts.flatMap((part) => part.unmapped))];
  return { command: last.command, mapped: last.mapped || !isCertain, unmapped };
}
