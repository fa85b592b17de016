import type { PushResult } from "../git/push.ts";
import type { Commit, Filed, Rescued, SessionEvent } from "./events.ts";
import type { CloseRequest } from "./question.ts";

/** A close, from the moment that it is asked for. */
export interface Close {
  request: CloseRequest;
  at: string;
  /** How often the session's files changed after the checks, so that those had to run again. */
  reruns: number;
  /** A pause came too late to call this close off. It takes effect if the close fails. */
  pausePending: boolean;
}

/** What a close has done since its commit. Each part is null until its step has run. */
export interface Delivery {
  commit: Commit;
  push: PushResult | null;
  mirror: PushResult | null;
  filed: Filed | null;
}

export interface Ending {
  outcome: "closed" | "abandoned";
  at: string;
  /** The ref that holds a copy of an abandoned session's work. */
  keptAt: string | null;
  rescued?: Rescued;
  notes?: string[];
}

/**
 *  paused ⇄ working ⇄ verifying ⇄ committing → delivering → ended
 *
 * A pause, a failed chore or a red check calls off a close that is still verifying. From
 * `committing` on, a commit may exist, so the close has to be finished rather than begun again.
 * An abandon ends the session from any earlier phase.
 */
export type Phase =
  | { kind: "working" }
  | { kind: "paused" }
  | { kind: "verifying"; close: Close }
  /** Entered just before `git commit`. After a crash, the commit is looked for above `parent`. */
  | { kind: "committing"; close: Close; parent: string }
  | { kind: "delivering"; close: Close; delivery: Delivery }
  | { kind: "ended"; close: Close | null; delivery: Delivery | null; ending: Ending };

type PhaseOf<Kind extends Phase["kind"]> = Extract<Phase, { kind: Kind }>;
export type ClosingPhase = PhaseOf<"verifying" | "committing" | "delivering">;
type HasPhase = { phase: Phase };

/** The close that is under way, or the one that the session ended in. */
export const closeOf = ({ phase }: HasPhase): Close | null =>
  "close" in phase ? phase.close : null;

/** null until the session's commit is made. */
export const deliveryOf = ({ phase }: HasPhase): Delivery | null =>
  "delivery" in phase ? phase.delivery : null;

export const endingOf = ({ phase }: HasPhase): Ending | null =>
  phase.kind === "ended" ? phase.ending : null;

export const hasEnded = ({ phase }: HasPhase): boolean => phase.kind === "ended";

/** Whether a close has been asked for and has not finished. */
export const isClosing = ({ phase }: HasPhase): boolean =>
  phase.kind === "verifying" || phase.kind === "committing" || phase.kind === "delivering";

export const isPaused = (state: HasPhase): boolean =>
  state.phase.kind === "paused" || (closeOf(state)?.pausePending ?? false);

function afterOpen(phase: PhaseOf<"working" | "paused">, event: SessionEvent, at: string): Phase {
  switch (event.type) {
    case "paused":
      return { kind: "paused" };
    case "resumed":
      return { kind: "working" };
    case "close-requested":
      return {
        kind: "verifying",
        close: { request: event.request, at, reruns: 0, pausePending: false },
      };
    default:
      return phase;
  }
}

function callsOffClose(event: SessionEvent): boolean {
  if (event.type === "asked") return event.question.topic.kind === "red";
  return event.type === "paused" || event.type === "chore-failed";
}

function updateClose(close: Close, event: SessionEvent): Close {
  switch (event.type) {
    case "close-requested":
      return { ...close, request: event.request };
    case "tree-moved":
      return { ...close, reruns: close.reruns + 1 };
    case "paused":
    case "resumed":
      return { ...close, pausePending: event.type === "paused" };
    default:
      return close;
  }
}

function updateDelivery(delivery: Delivery, event: SessionEvent): Delivery {
  if (event.type === "pushed") return { ...delivery, push: event.result, mirror: event.mirror };
  if (event.type === "issues-filed") return { ...delivery, filed: event.filed };
  return delivery;
}

function afterClosing(phase: ClosingPhase, event: SessionEvent): Phase {
  const close = updateClose(phase.close, event);

  if (phase.kind === "delivering") {
    return { kind: "delivering", close, delivery: updateDelivery(phase.delivery, event) };
  }
  if (phase.kind === "verifying" && callsOffClose(event)) {
    return { kind: close.pausePending ? "paused" : "working" };
  }

  switch (event.type) {
    case "commit-started":
      return { kind: "committing", close, parent: event.parent };
    case "commit-undone":
    case "tree-moved":
      return { kind: "verifying", close };
    case "committed": {
      const delivery = { commit: event.commit, push: null, mirror: null, filed: null };
      return { kind: "delivering", close, delivery };
    }
    default:
      return { ...phase, close };
  }
}

/** The phase that a session is in after an event. */
export function nextPhase(phase: Phase, event: SessionEvent, at: string): Phase {
  if (phase.kind === "ended") return phase;

  if (event.type === "ended") {
    const { outcome, keptAt = null, rescued, notes } = event;
    const ending = { outcome, at, keptAt, rescued, notes };
    return { kind: "ended", close: closeOf({ phase }), delivery: deliveryOf({ phase }), ending };
  }

  return "close" in phase ? afterClosing(phase, event) : afterOpen(phase, event, at);
}
