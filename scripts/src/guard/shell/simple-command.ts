import { expandText, expandWord } from "./expand.ts";
import { withRedirects } from "./redirects.ts";
import { runWords } from "./run-words.ts";
import { functionBody, nested, type Shell, spendBudget, subshell, variable } from "./state.ts";
import type { Assignment, Command, SyntaxNode } from "./syntax.ts";

function assign({ name, value, append }: Assignment, shell: Shell): void {
  const earlier = append ? (variable(shell, name) ?? []) : [];
  spendBudget(shell, earlier.length);

  if (value.type === "ArrayValue") {
    const elements = value.elements.flatMap((word) => expandWord(word, shell));
    shell.variables.set(name, earlier.concat(elements));
  } else {
    shell.variables.set(name, [(earlier[0] ?? "") + expandText(value, shell)]);
  }
}

function runFunction(
  name: string,
  body: SyntaxNode,
  args: string[],
  shell: Shell,
  stdin?: string,
): string {
  const { activeFunctions, runNode } = shell.analysis;
  // Recursion is not followed: inside a function, its own name is taken to be a program.
  if (activeFunctions.has(name)) return runWords([name, ...args], shell, stdin);

  const outer = variable(shell, "@");
  activeFunctions.add(name);
  shell.variables.set("@", args);

  const output = nested(shell, () => runNode(body, shell, stdin));
  if (outer) shell.variables.set("@", outer);
  else shell.variables.delete("@");
  activeFunctions.delete(name);
  return output;
}

export function walkCommand(node: Command, shell: Shell, stdin: string | undefined): string {
  const words = (node.name ? [node.name, ...node.args] : []).flatMap((word) => {
    if (word.type === "Word") return expandWord(word, shell);
    // An assignment among the arguments, as in `export NAME=value`.
    assign(word, shell);
    return [];
  });
  const assignments = node.prefix.filter((item) => item.type === "Assignment");

  // Assignments before a program apply only to that program. `IFS= read` gets no subshell, because
  // `read` has to set variables in this shell.
  const commandShell =
    assignments.length > 0 && words.length > 0 && words[0] !== "read" ? subshell(shell) : shell;
  for (const assignment of assignments) assign(assignment, commandShell);

  return withRedirects(node.redirects, shell, stdin, (input) => {
    const [name, ...args] = words;
    if (name === undefined) return node.redirects.length > 0 ? (input ?? "") : "";
    const body = functionBody(shell, name);
    const output = body
      ? runFunction(name, body, args, commandShell, input)
      : runWords(words, commandShell, input);
    shell.variables.set("_", words.slice(-1));
    return output;
  });
}
