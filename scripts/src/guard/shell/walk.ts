// Follows a command as a shell would, through every branch, without running anything.

import { UNKNOWN } from "../marks.ts";
import { expandText, expandWord, followSubstitutions } from "./expand.ts";
import { withRedirects } from "./redirects.ts";
import { walkCommand } from "./simple-command.ts";
import { type Analysis, nested, type Shell, spend, subshell, variable } from "./state.ts";
import { parseScript, type Script, type SyntaxNode, type While } from "./syntax.ts";

const NODE_COST = 4;

function runAll(nodes: readonly SyntaxNode[], shell: Shell, stdin: string | undefined): string {
  return nodes.map((node) => runNode(node, shell, stdin)).join("");
}

/** Follows alternatives. What they leave in doubt is unknown afterwards. */
function runBranches(
  branches: readonly SyntaxNode[],
  shell: Shell,
  stdin: string | undefined,
): string {
  const ends = branches.map((branch) => {
    const end = subshell(shell);
    return { end, output: runNode(branch, end, stdin) };
  });

  for (const { end } of ends) {
    if (end.cwd !== shell.cwd) shell.cwd = UNKNOWN;
    for (const [name, body] of end.functions) shell.functions.set(name, body);
    for (const [name, value] of end.variables) {
      const earlier = variable(shell, name)?.join(" ");
      spend(shell, earlier?.length ?? 0);
      shell.variables.set(name, !earlier || earlier === value.join(" ") ? value : [UNKNOWN]);
    }
  }

  return ends.map(({ output }) => output).join("");
}

function runWhile({ clause, body }: While, shell: Shell, stdin: string | undefined): string {
  const first = clause.commands[0]?.command;
  const head = first?.type === "AndOr" ? first.commands[0] : first;
  const reads = head?.type === "Command" && head.name?.value === "read";
  const lines = reads && stdin ? new Set(stdin.trimEnd().split("\n")) : [stdin];
  return [...lines].map((line) => runNode(clause, shell, line) + runNode(body, shell)).join("");
}

function runCompound(node: SyntaxNode, shell: Shell, stdin: string | undefined): string {
  switch (node.type) {
    case "Subshell":
    case "Coproc":
      return runNode(node.body, subshell(shell), stdin);
    case "BraceGroup":
      return runNode(node.body, shell, stdin);
    case "If": {
      const arms = [node, ...node.elif];
      for (const { clause } of arms) runNode(clause, shell, stdin);
      return runBranches(
        [...arms.map((arm) => arm.then), ...(node.else ? [node.else] : [])],
        shell,
        stdin,
      );
    }
    case "Case":
      expandText(node.word, shell);
      return runBranches(
        node.items.map((item) => item.body),
        shell,
        stdin,
      );
    case "While":
      return runWhile(node, shell, stdin);
    case "For":
    case "Select": {
      const values =
        node.wordlist?.flatMap((word) => expandWord(word, shell)) ?? variable(shell, "@") ?? [];
      const rounds = [...new Set(values.length > 0 ? values : [UNKNOWN])].map((value) => {
        shell.variables.set(node.name.value, [value]);
        return runNode(node.body, shell, stdin);
      });
      return rounds.join("");
    }
    case "ArithmeticFor":
      for (const part of [node.initialize, node.test, node.update]) {
        if (part) followSubstitutions(part, shell);
      }
      return runNode(node.body, shell, stdin);
    default:
      followSubstitutions(node, shell);
      return "";
  }
}

function runNode(node: SyntaxNode, shell: Shell, stdin?: string): string {
  spend(shell, NODE_COST);
  switch (node.type) {
    case "Script":
    case "CompoundList":
      return runAll(node.commands, shell, stdin);
    case "Statement":
      return runNode(node.command, node.background ? subshell(shell) : shell, stdin);
    case "AndOr":
      return node.commands
        .map((command, at) =>
          node.operators[at - 1] === "||"
            ? runBranches([command], shell, stdin)
            : runNode(command, shell, stdin),
        )
        .join("");
    case "Pipeline":
      if (node.commands.length === 1) return runAll(node.commands, shell, stdin);
      return (
        node.commands.reduce((piped, command) => runNode(command, subshell(shell), piped), stdin) ??
        ""
      );
    case "Command":
      return walkCommand(node, shell, stdin);
    case "Redirected":
      return withRedirects(node.redirects, shell, stdin, (input) =>
        runNode(node.command, shell, input),
      );
    case "Function":
      shell.functions.set(node.name.value, node.body);
      return "";
    default:
      return nested(shell, () => runCompound(node, shell, stdin));
  }
}

/** Where the syntax is broken, quotes cannot be trusted: whatever stands where a command could is looked at. */
function runFragments(source: string, shell: Shell): void {
  for (const fragment of source.split(/[\n;&|(){}`]/)) {
    const words = fragment
      .replace(/["'\\<>]/g, "")
      .replace(/^\s*(if|then|elif|else|while|until|do)\s/, "");
    if (words.trim()) runNode(parseScript(words), subshell(shell));
  }
}

function runScript(script: Script, source: string, shell: Shell, stdin?: string): string {
  if (!script.errors?.length) return runNode(script, shell, stdin);
  runNode(script, subshell(shell, { unsure: true }), stdin);
  runFragments(source, subshell(shell, { unsure: true }));
  return UNKNOWN;
}

function runSource(source: string, shell: Shell, stdin?: string): string {
  spend(shell, source.length + 20);
  return nested(shell, () => runScript(parseScript(source), source, shell, stdin));
}

type Start = Pick<Analysis, "root" | "home" | "observer"> & { cwd: string };

/** Tells the observer of all that a script would do. Throws LimitReached past the stated limits. */
export function walkScript(script: Script, source: string, { cwd, ...start }: Start): void {
  const analysis: Analysis = {
    ...start,
    budget: 1_000_000 + 30 * source.length,
    depth: 0,
    files: new Map(),
    deferred: [],
    activeFunctions: new Set(),
    runSource,
    runNode,
  };

  const shell: Shell = {
    analysis,
    cwd,
    variables: new Map(),
    functions: new Map(),
    place: "local",
    unsure: false,
  };
  runScript(script, source, shell);
  for (const trap of analysis.deferred) trap();
}
