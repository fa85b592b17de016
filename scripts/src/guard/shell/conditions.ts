// What is known when a part of a command runs only after another has succeeded or failed.
import { locate } from "../paths.ts";
import { expandText } from "./expand.ts";
import { readOptions } from "./options.ts";
import type { Condition, Shell } from "./state.ts";
import type { SyntaxNode } from "./syntax.ts";

function afterFileTest(words: readonly string[], cwd: string, isTrue: boolean): Condition[] {
  if (words[0] === "!") return afterFileTest(words.slice(1), cwd, !isTrue);
  const [operator = "", file = ""] = words;
  const provesAbsent = !isTrue && words.length === 2 && ["-e", "-f", "-s"].includes(operator);
  return provesAbsent ? [{ absent: locate(cwd, file) }] : [];
}

/** What follows from the exit status of a node that has just been simulated. */
export function conditionsAfter(node: SyntaxNode, shell: Shell, succeeded: boolean): Condition[] {
  switch (node.type) {
    case "Command": {
      const call = shell.analysis.lastCall;
      // Behind a wrapper or a function, the last call need not decide the status.
      if (!call || call.program !== node.name?.value) return [];
      if (call.name === "test") return afterFileTest(call.args, shell.cwd, succeeded);
      if (call.name === "[") return afterFileTest(call.args.slice(0, -1), shell.cwd, succeeded);
      if (succeeded) return [{ succeeded: call }];
      return /^(ls|stat)$/.test(call.name)
        ? afterFileTest(["-e", ...readOptions(call.args).operands], shell.cwd, false)
        : [];
    }
    case "Statement":
      return node.background ? [] : conditionsAfter(node.command, shell, succeeded);
    case "CompoundList":
    case "Pipeline": {
      const [only, second] = node.commands;
      const prefixes = node.type === "Pipeline" ? node.prefixes : [];
      const isNegated = prefixes.filter(({ type }) => type === "Negation").length % 2 === 1;
      return only && !second ? conditionsAfter(only, shell, succeeded !== isNegated) : [];
    }
    case "TestCommand":
      return conditionsAfter(node.expression, shell, succeeded);
    case "TestNot":
      return conditionsAfter(node.operand, shell, succeeded === (node.negations.length % 2 === 0));
    case "TestUnary":
      return afterFileTest([node.operator, expandText(node.operand, shell)], shell.cwd, succeeded);
    default:
      return [];
  }
}

/** Only the latest are kept, so that a long chain stays linear. */
const MOST_CONDITIONS = 32;

/** Simulates `work` as code that runs only under further conditions. */
export function underConditions<T>(
  { analysis }: Shell,
  conditions: readonly Condition[],
  work: () => T,
): T {
  const outer = analysis.conditions;
  analysis.conditions = outer.concat(conditions.slice(-MOST_CONDITIONS));
  const result = work();
  analysis.conditions = outer;
  return result;
}
