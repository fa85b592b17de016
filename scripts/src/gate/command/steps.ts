import { resolve } from "node:path";
import { type Command, parse, type SyntaxNode } from "unbash";

export interface StepWord {
  value: string;
  pos: number;
  end: number;
}

/** One program call within a shell command. */
export interface Step {
  program: StepWord;
  args: StepWord[];
  /** The operator before it; a line end counts as ";". */
  after: string;
  /** The folder that earlier `cd` steps have led to. */
  cwd: string;
  setsPath: boolean;
}

type Call = { command: Command; after: string };

/** Undefined for a loop, a condition and the like, where only the shell knows what runs. */
function calls(node: SyntaxNode, after: string): (Call | undefined)[] {
  switch (node.type) {
    case "Command":
      return [{ command: node, after }];
    case "Statement":
    case "Redirected":
      return calls(node.command, after);
    case "Subshell":
    case "BraceGroup":
      return calls(node.body, after);
    case "Script":
    case "CompoundList":
      return node.commands.flatMap((inner, at) => calls(inner, at === 0 ? after : ";"));
    case "AndOr":
    case "Pipeline":
      return node.commands.flatMap((inner, at) => calls(inner, node.operators[at - 1] ?? after));
    default:
      return [undefined];
  }
}

function toWord(word: Command["args"][number]): StepWord {
  // To cmd.exe a backslash is part of a path, not an escape.
  const value = word.type === "Word" && process.platform !== "win32" ? word.value : word.text.replaceAll('"', "");
  return { value, pos: word.pos, end: word.end };
}

/** The program calls of a command, in order and without `cd`. Empty where the command is too involved to tell. */
export function stepsOf(text: string, start: string): Step[] {
  const script = parse(text);
  const steps: Step[] = [];
  let cwd = start;
  let setsPath = false;
  for (const call of script.errors?.length ? [] : calls(script, "")) {
    if (!call) return [];
    const { name, prefix, args: words } = call.command;
    const args = words.map(toWord);
    setsPath ||= prefix.some((part) => part.type === "Assignment" && part.name === "PATH");
    if (name?.value === "cd") cwd = resolve(cwd, args.at(-1)?.value ?? ".");
    else if (name) steps.push({ program: toWord(name), args, after: call.after, cwd, setsPath });
  }
  return steps;
}

/** `node_modules/.bin/vitest.cmd` as `vitest`. */
export function toolName({ value }: StepWord): string {
  return value.replace(/^.*[\\/]/, "").replace(/\.(exe|cmd|bat|[cm]?js)$/i, "");
}
