import { endTrees, type ProcessTree } from "./process-tree.ts";

export const ENDING_SIGNALS: readonly NodeJS.Signals[] = ["SIGINT", "SIGTERM", "SIGHUP"];

const running = new Set<ProcessTree>();

const endAll = (): void => endTrees([...running]);

function onSignal(signal: NodeJS.Signals): void {
  endAll();
  if (process.listenerCount(signal) > 1) return;
  // Listening took away the signal's usual effect, and nobody else means to handle it.
  listen("off");
  process.kill(process.pid, signal);
}

function listen(change: "on" | "off"): void {
  for (const signal of ENDING_SIGNALS) process[change](signal, onSignal);
  process[change]("exit", endAll);
}

/** Makes a tree end when this process does. Returns the function that lets it go. */
export function endWithUs(tree: ProcessTree): () => void {
  if (running.size === 0) listen("on");
  running.add(tree);
  return () => {
    running.delete(tree);
    if (running.size === 0) listen("off");
  };
}
