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

/**
 * An AbortController whose reason is a `RunStop`. The first reason given is the one that is kept. A
 * controller with a parent also stops when its parent does.
 */
export class StopController {
  readonly #controller = new AbortController();

  constructor(parent?: StopController) {
    // Every agent and every story adds a listener, which would exceed Node's warning limit.
    setMaxListeners(0, this.signal);
    parent?.onStop((stop) => this.stop(stop));
  }

  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  stopped(): RunStop | null {
    return this.signal.aborted ? (this.signal.reason as RunStop) : null;
  }

  stop(stop: RunStop): void {
    this.#controller.abort(stop);
  }

  onStop(listener: (stop: RunStop) => void): void {
    const stop = this.stopped();
    if (stop) listener(stop);
    else this.signal.addEventListener("abort", () => listener(this.signal.reason as RunStop));
  }
}
