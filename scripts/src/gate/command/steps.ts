import { resolve } from "node:path";
import { type Command, parse, type SyntaxNode } from "unbash";

/** A word of a command. `pos` and `end` are its offsets in the command's text. */
export interface StepWord {
  value: string;
  pos: number;
  end: number;
}

/** One program call within a shell command. */
export interface ShellStep {
  program: StepWord;
  args: StepWord[];
  /** The operator before this step, such as "&&" or "|". A line end counts as ";". */
  after: string;
  /** The folder that earlier `cd` steps have led to. */
  cwd: string;
  /** This step or an earlier one assigns to PATH. */
  setsPath: boolean;
}

type Call = { command: Command; after: string };

/**
 * The simple commands in a syntax tree. A loop, a condition or the like gives an undefined entry,
 * since only the shell knows what it runs; with `enter`, the commands in its bodies are listed.
 */
function calls(node: SyntaxNode, after: string, enter: boolean): (Call | undefined)[] {
  const within = (...bodies: (SyntaxNode | undefined)[]): (Call | undefined)[] => {
    if (!enter) return [undefined];
    return bodies.filter((body) => body !== undefined).flatMap((body) => calls(body, ";", enter));
  };

  switch (node.type) {
    case "Command":
      return [{ command: node, after }];
    case "Statement":
    case "Redirected":
      return calls(node.command, after, enter);
    case "Subshell":
    case "BraceGroup":
      return calls(node.body, after, enter);
    case "Script":
    case "CompoundList":
      return node.commands.flatMap((inner, at) => calls(inner, at === 0 ? after : ";", enter));
    case "AndOr":
    case "Pipeline":
      return node.commands.flatMap((inner, at) =>
        calls(inner, node.operators[at - 1] ?? after, enter),
      );
    case "If":
      return within(node.then, ...node.elif.map(({ then }) => then), node.else);
    case "For":
    case "While":
      return within(node.body);
    case "Case":
      return within(...node.items.map(({ body }) => body));
    case "TestCommand":
      return within();
    default:
      return [undefined];
  }
}

function toWord(word: Command["args"][number]): StepWord {
  // To cmd.exe a backslash is part of a path, not an escape.
  const value =
    word.type === "Word" && process.platform !== "win32"
      ? word.value
      : word.text.replaceAll('"', "");
  return { value, pos: word.pos, end: word.end };
}

/**
 * The program calls of a command, in order and without `cd`. Empty if the command is too complex to
 * tell. With `mayRun`, the calls in the bodies of loops and conditions are listed too.
 */
export function stepsOf(text: string, start: string, { mayRun = false } = {}): ShellStep[] {
  const script = parse(text);
  if (script.errors?.length) return [];

  const steps: ShellStep[] = [];
  let cwd = start;
  let setsPath = false;

  for (const call of calls(script, "", mayRun)) {
    if (!call) return [];

    const { name, prefix, args: words } = call.command;
    const args = words.map(toWord);
    setsPath ||= prefix.some((part) => part.type === "Assignment" && part.name === "PATH");
    if (name?.value === "cd") cwd = resolve(cwd, args.at(-1)?.value ?? ".");
    else if (name) steps.push({ program: toWord(name), args, after: call.after, cwd, setsPath });
  }

  return steps;
}

export const endOf = ({ program, args }: ShellStep): number => (args.at(-1) ?? program).end;

/** `node_modules/.bin/vitest.cmd` as `vitest`. */
export function toolName({ value }: StepWord): string {
  return value.replace(/^.*[\\/]/, "").replace(/\.(exe|cmd|bat|[cm]?js)$/i, "");
}
