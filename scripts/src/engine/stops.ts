import { hasCloseChecks, isOn } from "../config/switches.ts";
import type { Decision, Stop } from "./decision.ts";
import { closeOf, hasEnded, isPaused } from "./phase.ts";
import { tasksIn } from "./select.ts";
import type { SessionState } from "./state.ts";

/** The stops that lie between the state and its decision, in order. */
function stopsBefore(state: SessionState, decision: Decision): (Stop | false)[] {
  const { phase, checkpoint, wave, gates } = state;
  const close = closeOf(state);
  const chore = decision.action === "wait" && decision.on === "checks" ? decision.chore : undefined;
  if (phase.kind === "delivering") {
    return (["mirror", "after-close"] as const).map(
      (at) => chore?.kind === "finish" && { at, visit: "" },
    );
  }
  if (phase.kind === "committing" || isPaused(state) || state.question) return [];

  // Before open tasks are given up, so that a refusal leaves them to be done.
  const startsClose = close !== null && tasksIn(state, "running").length === 0;
  const endsWave =
    decision.action === "record" && decision.events.some(({ type }) => type === "wave-ended");
  const attempt = `${close?.at}`;
  const gateRun = `${gates.length}`;

  return [
    startsClose && { at: "docs-pending", visit: attempt },
    startsClose && { at: "before-close", visit: attempt },
    checkpoint.gate !== null && { at: "after-gate", visit: gateRun },
    decision.action === "dispatch" && { at: "before-wave", visit: `${wave}` },
    chore?.kind === "gate" && { at: "before-gate", visit: gateRun, variant: chore.variant },
    endsWave && { at: "after-wave", visit: `${wave}` },
    chore?.kind === "commit" && { at: "close-checks", visit: `${attempt} ${gateRun}` },
  ];
}

function hasWork({ pinned: { config, extensions = [] } }: SessionState, at: Stop["at"]): boolean {
  if (at === "docs-pending") {
    return isOn(config["docs-orchestrator"]) && config["docs-orchestrator"].mode === "strict";
  }
  if (at === "close-checks") return hasCloseChecks(config);
  if (at === "mirror") return isOn(config["vault-integration"]);
  return extensions.some(({ on }) => on === at);
}

/** A stop's notes replace those that it left earlier in the same wave. */
export const slotOf = (state: SessionState, at: Stop["at"]): string =>
  `${at} ${closeOf(state) ? "close" : state.wave}`;

/** The stop that has to be passed before a decision is acted on, if there is one. */
export function dueStop(state: SessionState, decision: Decision): Stop | undefined {
  if (hasEnded(state)) return undefined;
  const isPassed = (at: string, visit: string): boolean =>
    [...state.stops].some(([slot, last]) => slot.startsWith(`${at} `) && last.visit === visit);
  return stopsBefore(state, decision)
    .filter((stop) => stop !== false)
    .find(({ at, visit }) => hasWork(state, at) && !isPassed(at, visit));
}
