import { endTrees, type ProcessTree } from "./process-tree.ts";

export const ENDING_SIGNALS: readonly NodeJS.Signals[] = ["SIGINT", "SIGTERM", "SIGHUP"];

const running = new Set<ProcessTree>();

const endAll = (): void => endTrees([...running]);

/** Goes first and then steps aside: listeners such as the lock library's end the process only when they are alone. */
function onSignal(signal: NodeJS.Signals): void {
  endAll();
  running.clear();
  listen("off");
  if (process.listenerCount(signal) === 0) process.kill(process.pid, signal);
}

function listen(change: "prependListener" | "off"): void {
  const events: NodeJS.EventEmitter = process;
  for (const signal of ENDING_SIGNALS) events[change](signal, onSignal);
  events[change]("exit", endAll);
}

/** Makes a tree end when this process does. Returns the function that lets it go. */
export function endWithUs(tree: ProcessTree): () => void {
  if (running.size === 0) listen("prependListener");
  running.add(tree);
  return () => {
    running.delete(tree);
    if (running.size === 0) listen("off");
  };
}
