// Narrowing rewrites a test command so that it runs only the tests for some files. It follows
// package scripts and `sh -c` down to the test runner, and adds the files in that runner's syntax.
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

const MAX_SCRIPT_DEPTH = 4;
/** Safely under the system's limit on the length of a command line. */
const LONGEST_COMMAND = process.platform === "win32" ? 7000 : 100_000;
/** Dotfiles, config and setup files. Nothing imports them, yet every test depends on them. */
const CONFIG_FILE = /(^|\/)(\.[^/]*|[^/]*\.(config|workspace)\.\w+|[^/]*setup[^/]*)$/i;

export interface FileSelection {
  /** Absolute paths. */
  files: string[];
  /** The caller named them; otherwise they were found changed. */
  named: boolean;
  /** Other test checks run too, so files in another language are left to them. */
  shared: boolean;
}

export interface Narrowed {
  command: string;
  /** The runner looks for related tests itself, or we had to guess it. So it may find no tests. */
  mapped: boolean;
  /**
   * Named files that are not tests, and that this runner cannot map to tests. The whole suite must
   * run for them.
   */
  unmapped: string[];
}

type EditChoice = Omit<Narrowed, "command"> & { edit: Edit };

async function chooseEdit(
  runner: TestRunner,
  call: RunnerCall,
  selection: FileSelection,
): Promise<EditChoice | undefined> {
  const files = selection.files.map((file) => relativePosix(call.cwd, file));
  const isSourceFile = (file: string): boolean =>
    runner.language.test(file) && !file.startsWith("../") && existsSync(join(call.cwd, file));
  const tests = selection.named
    ? files.filter((file) => mayHoldTests(file) && (!selection.shared || isSourceFile(file)))
    : files.filter(
        (file) => runner !== UNKNOWN_RUNNER && isNamedLikeTest(file) && isSourceFile(file),
      );
  const unmapped = files.filter((file) => !tests.includes(file));

  // Running part of the suite would miss a coverage threshold that is set for all of it.
  const measuresCoverage = call.args.some(({ value }) => /^--cov(erage)?\b/.test(value));
  if (measuresCoverage && !(selection.named && tests.length > 0)) return undefined;

  if (unmapped.length > 0 && files.every((file) => isSourceFile(file) && !CONFIG_FILE.test(file))) {
    const edit = await runner.related?.(files, call);
    if (edit) return { edit, mapped: true, unmapped: [] };
  }

  if (tests.length === 0) return undefined;
  // A changed file that is not a test may break any test.
  if (!selection.named && unmapped.length > 0) return undefined;

  const edit = runner.tests(tests, call);
  return edit && { edit, mapped: false, unmapped: unmapped.filter((file) => !mayHoldTests(file)) };
}

function append(command: string, step: ShellStep, text: string): string {
  const dashes = wantsDashes(step, runnerIn(step) !== undefined) ? " --" : "";
  const end = endOf(step);
  return `${command.slice(0, end)}${dashes} ${text}${command.slice(end)}`;
}

function applyEdit(command: string, step: ShellStep, { words, at, keep }: Edit): string {
  const text = words.map(quoteForShell).join(" ");
  if (!at) return append(command, step, text);

  const before = keep ? `${command.slice(0, at.end)} ` : command.slice(0, at.pos);
  return before + text + command.slice(at.end);
}

async function narrowScript(
  command: string,
  step: ShellStep,
  script: ScriptCall,
  selection: FileSelection,
  depth: number,
): Promise<Narrowed | undefined> {
  const forwarded = script.args.map(({ pos, end }) => command.slice(pos, end));
  const body = [script.body.trim(), ...forwarded].join(" ");
  const inner = await narrowCommand(body, step.cwd, selection, depth + 1);
  if (!inner) return undefined;

  // The files come at the end of the script, so the package manager can pass them on.
  if (inner.command.startsWith(`${body} `)) {
    return { ...inner, command: append(command, step, inner.command.slice(body.length + 1)) };
  }

  // The files belong inside the script, say before `| tee log`, so the script's text replaces the
  // call.
  const inlined = inlineScript(command, step, script, {
    body: inner.command,
    needed: selection.named,
  });
  return inlined === undefined ? undefined : { ...inner, command: inlined };
}

/**
 * The quoted command in `sh -c '…'`. Files must go inside it, since arguments after it reach it
 * only if it asks for them.
 */
function shellBody({ program, args }: ShellStep): StepWord | undefined {
  const isShell = /^(ba|da|z)?sh$/.test(toolName(program));
  return isShell && /^-\w*c$/.test(args.at(-2)?.value ?? "") ? args.at(-1) : undefined;
}

/**
 * Narrows `sh -c "… $VAR …"`. The outer shell expands that text, so it cannot be quoted again, and
 * the variables' values must not appear in the command. So files can only be added at its end.
 */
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
    // A `$` or a backtick in a word that does not start with a single quote.
    if (/^(?!').*[$`]/s.test(command.slice(body.pos, body.end))) {
      return narrowExpanded(command, body, narrow);
    }

    const inner = await narrow(body.value);
    if (!inner) return undefined;

    return { ...inner, command: applyEdit(command, step, { words: [inner.command], at: body }) };
  }

  const unknown = {
    runner: UNKNOWN_RUNNER,
    call: { word: step.program, args: step.args, cwd: step.cwd },
  };
  const { runner, call } = runnerIn(step) ?? unknown;
  const choice = await chooseEdit(runner, call, selection);
  if (!choice) return undefined;

  const { edit, mapped, unmapped } = choice;
  return { command: applyEdit(command, step, edit), mapped, unmapped };
}

/**
 * A test command that runs only the tests for some files. Undefined means that the whole suite must
 * run.
 */
export async function narrowCommand(
  command: string,
  cwd: string,
  selection: FileSelection,
  depth = 0,
): Promise<Narrowed | undefined> {
  // For changed files, the whole suite is a safe fallback. Named tests must be passed to a runner,
  // even if we have to guess which step that is.
  const { steps, isCertain } = testSteps(stepsOf(command, cwd, { mayRun: selection.named }));
  if (depth > MAX_SCRIPT_DEPTH || !(isCertain || selection.named)) return undefined;

  const stepSelection = { ...selection, shared: selection.shared || steps.length > 1 };
  const parts: Narrowed[] = [];
  // Edit from right to left, so that the offsets of the remaining steps stay valid.
  for (const step of steps.toReversed()) {
    const part = await narrowStep(parts.at(-1)?.command ?? command, step, stepSelection, depth);
    if (part) parts.push(part);
  }

  const last = parts.at(-1);
  if (!last || last.command.length > LONGEST_COMMAND) return undefined;

  const unmapped = [...new Set(parts.flatMap((part) => part.unmapped))];
  return { command: last.command, mapped: last.mapped || !isCertain, unmapped };
}
