import { expandText, expandWord } from "./expand.ts";
import { withRedirects } from "./redirects.ts";
import { runWords } from "./run-words.ts";
import { functionBody, nested, type Shell, spend, subshell, variable } from "./state.ts";
import type { Assignment, Command, SyntaxNode } from "./syntax.ts";

function assign({ name, value, append }: Assignment, shell: Shell): void {
  const earlier = (append && variable(shell, name)) || [];
  spend(shell, earlier.length);
  shell.variables.set(
    name,
    value.type === "ArrayValue"
      ? earlier.concat(value.elements.flatMap((word) => expandWord(word, shell)))
      : [(earlier[0] ?? "") + expandText(value, shell)],
  );
}

function runFunction(
  name: string,
  body: SyntaxNode,
  args: string[],
  shell: Shell,
  stdin?: string,
): string {
  const { activeFunctions, runNode } = shell.analysis;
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
    assign(word, shell);
    return [];
  });
  const assignments = node.prefix.filter((item) => item.type === "Assignment");

  // Assignments before a program are for it alone, except that `IFS= read` sets variables of this shell.
  const own =
    assignments.length > 0 && words.length > 0 && words[0] !== "read" ? subshell(shell) : shell;
  for (const assignment of assignments) assign(assignment, own);

  return withRedirects(node.redirects, shell, stdin, (input) => {
    const [name, ...args] = words;
    if (name === undefined) return node.redirects.length > 0 ? (input ?? "") : "";
    const body = functionBody(shell, name);
    const output = body ? runFunction(name, body, args, own, input) : runWords(words, own, input);
    shell.variables.set("_", words.slice(-1));
    return output;
  });
}
