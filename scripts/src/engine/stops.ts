import { hasCloseChecks, isOn } from "../config/switches.ts";
import type { Decision, Stop } from "./decision.ts";
import { closeOf, hasEnded, isClosing, isPaused } from "./phase.ts";
import { tasksIn } from "./select.ts";
import type { SessionState } from "./state.ts";

/** The stops that come before a decision is acted on, in order. */
function stopsBefore(state: SessionState, decision: Decision): Stop[] {
  const { phase, checkpoint, wave, gates } = state;
  const chore = decision.action === "wait" && decision.on === "checks" ? decision.chore : undefined;
  if (phase.kind === "delivering") {
    if (chore?.kind !== "finish") return [];
    return [
      { at: "mirror", visit: "" },
      { at: "after-close", visit: "" },
    ];
  }
  if (phase.kind === "committing" || isPaused(state) || state.question) return [];

  // These stops come before open tasks are given up, so that those can still be done after a veto.
  const startsClose = phase.kind === "verifying" && tasksIn(state, "running").length === 0;
  const endsWave =
    decision.action === "record" && decision.events.some(({ type }) => type === "wave-ended");
  const attempt = `${closeOf(state)?.at}`;
  const gateRun = `${gates.length}`;

  const stops: (Stop | false)[] = [
    startsClose && { at: "docs-pending", visit: attempt },
    startsClose && { at: "before-close", visit: attempt },
    checkpoint.gate !== null && { at: "after-gate", visit: gateRun },
    decision.action === "dispatch" && { at: "before-wave", visit: `${wave}` },
    chore?.kind === "gate" && { at: "before-gate", visit: gateRun, variant: chore.variant },
    endsWave && { at: "after-wave", visit: `${wave}` },
    chore?.kind === "commit" && { at: "close-checks", visit: `${attempt} ${gateRun}` },
  ];
  return stops.filter((stop) => stop !== false);
}

function isConfigured(
  { pinned: { config, extensions = [] } }: SessionState,
  at: Stop["at"],
): boolean {
  if (at === "docs-pending") {
    return isOn(config["docs-orchestrator"]) && config["docs-orchestrator"].mode === "strict";
  }
  if (at === "close-checks") return hasCloseChecks(config);
  if (at === "mirror") return isOn(config["vault-integration"]);
  return extensions.some(({ on }) => on === at);
}

/** The key of a stop in `state.stops`. A later run in the same wave replaces the earlier notes. */
export const stopKey = (state: SessionState, at: Stop["at"]): string =>
  `${at} ${isClosing(state) ? "close" : state.wave}`;

/** The stop that has to be passed before a decision is acted on, if there is one. */
export function dueStop(state: SessionState, decision: Decision): Stop | undefined {
  if (hasEnded(state)) return undefined;

  const isPassed = (at: string, visit: string): boolean =>
    [...state.stops].some(([slot, last]) => slot.startsWith(`${at} `) && last.visit === visit);
  return stopsBefore(state, decision).find(
    ({ at, visit }) => isConfigured(state, at) && !isPassed(at, visit),
  );
}
