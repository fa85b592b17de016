import type { AgentRunner } from "./runner.ts";

/** Room for the largest plan. */
const TEXT_KEPT = 2 * 1024 * 1024;

function amountIn(line: string, name: string): number | undefined {
  const amount = new RegExp(`\\b${name}=\\$?(\\d+(?:\\.\\d+)?)`).exec(line)?.[1];
  return amount === undefined ? undefined : Number(amount);
}

/**
 * Runs a custom shell command as the agent. Its whole output is its final message, except for lines
 * such as `USAGE: tokens=900 cost=0.02`.
 */
export function anyCommand(command: string): AgentRunner {
  return {
    name: "command",
    program: null,
    reportsCost: true,
    // The parentheses send the prompt to the whole of a pipeline or list, not just its last part.
    invoke: () => ({ command: `( ${command} )` }),
    follow: (output) => (line) => {
      if (line.startsWith("USAGE:")) {
        output.tokens = amountIn(line, "tokens") ?? output.tokens;
        output.costUsd = amountIn(line, "cost") ?? output.costUsd;
        return;
      }
      output.text += `${line}\n`;
      if (output.text.length > 2 * TEXT_KEPT) output.text = output.text.slice(-TEXT_KEPT);
    },
  };
}
