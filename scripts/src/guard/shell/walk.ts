// Simulates a command as a shell would run it, taking every branch, without running anything. Here
// and in the rest of this folder, a `run…` function only simulates, and returns what would be
// printed.

import { UNKNOWN } from "../marks.ts";
import { conditionsAfter, underConditions } from "./conditions.ts";
import { expandText, expandWord, followSubstitutions } from "./expand.ts";
import { withRedirects } from "./redirects.ts";
import { walkCommand } from "./simple-command.ts";
import {
  type Analysis,
  type Condition,
  nested,
  type Shell,
  spendBudget,
  subshell,
  variable,
} from "./state.ts";
import { type AndOr, parseScript, type Script, type SyntaxNode, type While } from "./syntax.ts";

/** What visiting one syntax node takes from the analysis budget. */
const NODE_COST = 4;

function runAll(nodes: readonly SyntaxNode[], shell: Shell, stdin: string | undefined): string {
  return nodes.map((node) => runNode(node, shell, stdin)).join("");
}

/**
 * Simulates each branch in its own subshell. If a branch changes the working folder or a variable
 * that already had a value, that becomes unknown afterwards.
 */
function runBranches(
  branches: readonly SyntaxNode[],
  shell: Shell,
  stdin: string | undefined,
  conditions: readonly Condition[][] = [],
): string {
  const results = branches.map((branch, at) => {
    const branchShell = subshell(shell);
    const run = (): string => runNode(branch, branchShell, stdin);
    return { branchShell, output: underConditions(shell, conditions[at] ?? [], run) };
  });

  for (const { branchShell } of results) {
    if (branchShell.cwd !== shell.cwd) shell.cwd = UNKNOWN;
    for (const [name, body] of branchShell.functions) shell.functions.set(name, body);
    for (const [name, value] of branchShell.variables) {
      const earlier = variable(shell, name)?.join(" ");
      spendBudget(shell, earlier?.length ?? 0);
      const conflicts = earlier && earlier !== value.join(" ");
      shell.variables.set(name, conflicts ? [UNKNOWN] : value);
    }
  }

  return results.map(({ output }) => output).join("");
}

/** A `while read` loop runs once for each distinct line of input. Any other loop runs once. */
function runWhile({ clause, body }: While, shell: Shell, stdin: string | undefined): string {
  const first = clause.commands[0]?.command;
  const head = first?.type === "AndOr" ? first.commands[0] : first;
  const reads = head?.type === "Command" && head.name?.value === "read";
  const lines = reads && stdin ? new Set(stdin.trimEnd().split("\n")) : [stdin];
  return [...lines].map((line) => runNode(clause, shell, line) + runNode(body, shell)).join("");
}

function runAndOr({ commands, operators }: AndOr, shell: Shell, stdin: string | undefined): string {
  let conditions: Condition[] = [];
  let ifFirstFailed: Condition[] = [];
  const outputs = commands.map((command, at) => {
    const [before, after] = [operators[at - 1], operators[at]];
    const output = underConditions(shell, conditions, () =>
      before === "||" ? runBranches([command], shell, stdin) : runNode(command, shell, stdin),
    );

    if (at === 0 && after === "&&" && operators[1] === "||") {
      ifFirstFailed = conditionsAfter(command, shell, false);
    }

    // In `a || b && c`, c runs whether or not b did. But `a && echo || c` runs c only if a failed.
    const cannotFail = command.type === "Command" && command.name?.value === "echo";
    if (before && before !== after) conditions = at === 1 && cannotFail ? ifFirstFailed : [];
    else if (after) conditions.push(...conditionsAfter(command, shell, after === "&&"));
    return output;
  });
  return outputs.join("");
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
      let otherwise: Condition[] = [];
      const conditions = arms.map(({ clause }) => {
        runNode(clause, shell, stdin);
        otherwise = conditionsAfter(clause, shell, false);
        return conditionsAfter(clause, shell, true);
      });

      const branches: SyntaxNode[] = arms.map((arm) => arm.then);
      if (node.else) branches.push(node.else);
      return runBranches(branches, shell, stdin, [...conditions, otherwise]);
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
  spendBudget(shell, NODE_COST);
  switch (node.type) {
    case "Script":
    case "CompoundList":
      return runAll(node.commands, shell, stdin);
    case "Statement":
      return runNode(node.command, node.background ? subshell(shell) : shell, stdin);
    case "AndOr":
      return runAndOr(node, shell, stdin);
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

/**
 * After a syntax error the quoting cannot be trusted. So this drops the quotes, and checks every
 * fragment that could be a command.
 */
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
  spendBudget(shell, source.length + 20);
  return nested(shell, () => runScript(parseScript(source), source, shell, stdin));
}

type Start = Pick<Analysis, "root" | "home" | "observer" | "files"> & { cwd: string };

/**
 * Reports everything that a script would do to the observer. Throws `LimitReached` if the script is
 * too costly to analyse.
 */
export function walkScript(script: Script, source: string, { cwd, ...start }: Start): void {
  const analysis: Analysis = {
    ...start,
    budget: 1_000_000 + 30 * source.length,
    depth: 0,
    deferred: [],
    activeFunctions: new Set(),
    conditions: [],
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
