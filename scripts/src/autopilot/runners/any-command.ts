import type { AgentRunner } from "./runner.ts";

/** Room for the largest plan. */
const TEXT_KEPT = 2 * 1024 * 1024;

function amountIn(line: string, name: string): number | undefined {
  const amount = new RegExp(`\\b${name}=\\$?(\\d+(?:\\.\\d+)?)`).exec(line)?.[1];
  return amount === undefined ? undefined : Number(amount);
}

/** A command of the user's. All that it prints is its message, but for lines such as `USAGE: tokens=900 cost=0.02`. */
export function anyCommand(command: string): AgentRunner {
  return {
    name: "command",
    program: null,
    reportsCost: true,
    // The brackets make the prompt the input of a pipeline or a list as a whole.
    invoke: () => ({ command: `( ${command} )` }),
    follow: (reading) => (line) => {
      if (line.startsWith("USAGE:")) {
        reading.tokens = amountIn(line, "tokens") ?? reading.tokens;
        reading.costUsd = amountIn(line, "cost") ?? reading.costUsd;
        return;
      }
      reading.text += `${line}\n`;
      if (reading.text.length > 2 * TEXT_KEPT) reading.text = reading.text.slice(-TEXT_KEPT);
    },
  };
}
