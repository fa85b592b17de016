import { endTrees, type ProcessTree } from "./process-tree.ts";

export const ENDING_SIGNALS: readonly NodeJS.Signals[] = ["SIGINT", "SIGTERM", "SIGHUP"];

const running = new Set<ProcessTree>();

const endAll = (): void => endTrees([...running]);

/**
 * Runs before any other listener and then removes itself, because some listeners, such as the lock
 * library's, end the process only if they are the last one left.
 */
function onSignal(signal: NodeJS.Signals): void {
  endAll();
  running.clear();
  changeListeners("off");
  // With no listener left, sending the signal again gives it its default effect.
  if (process.listenerCount(signal) === 0) process.kill(process.pid, signal);
}

function changeListeners(change: "prependListener" | "off"): void {
  const events: NodeJS.EventEmitter = process;
  for (const signal of ENDING_SIGNALS) events[change](signal, onSignal);
  events[change]("exit", endAll);
}

/** Ends a process tree when this process ends. Returns a function that cancels this. */
export function endWithUs(tree: ProcessTree): () => void {
  if (running.size === 0) changeListeners("prependListener");
  running.add(tree);
  return () => {
    running.delete(tree);
    if (running.size === 0) changeListeners("off");
  };
}
