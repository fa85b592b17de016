import { setMaxListeners } from "node:events";

type KillSwitch =
  | "max-sessions-reached"
  | "max-hours-exceeded"
  | "token-budget-exceeded"
  | "cost-budget-exceeded"
  | "resource-overload"
  | "low-confidence-fallback"
  | "spiral"
  | "failed-wave"
  | "carryover-too-high"
  | "stall-timeout"
  | "user-abort";

/** Why a run, or one session of it, ended early. */
export interface RunStop {
  reason: KillSwitch | "needs-answer" | "runner-failed" | "claim-lost" | "error";
  detail: string;
}

/** Ends work once, for the first reason given. A brake made from another also holds when that one does. */
export class Brake {
  readonly #controller = new AbortController();

  constructor(parent?: Brake) {
    // Every agent and every story listens.
    setMaxListeners(0, this.signal);
    parent?.onStop((stop) => this.pull(stop));
  }

  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  stopped(): RunStop | null {
    return this.signal.aborted ? (this.signal.reason as RunStop) : null;
  }

  pull(stop: RunStop): void {
    this.#controller.abort(stop);
  }

  onStop(listener: (stop: RunStop) => void): void {
    const stop = this.stopped();
    if (stop) listener(stop);
    else this.signal.addEventListener("abort", () => listener(this.signal.reason as RunStop));
  }
}
