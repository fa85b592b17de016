import { hasCloseChecks, isOn } from "../config/switches.ts";
import type { Decision, Stop } from "./decision.ts";
import { tasksIn } from "./select.ts";
import type { SessionState } from "./state.ts";

/** The stops that lie between the state and its decision, in order. */
function stopsBefore(state: SessionState, decision: Decision): (Stop | false)[] {
  const { closing, commit, checkpoint, wave, gates } = state;
  const chore = decision.action === "wait" && decision.on === "checks" ? decision.chore : undefined;
  if (commit) return (["mirror", "after-close"] as const).map((at) => chore?.kind === "finish" && { at, visit: "" });
  if (closing?.parent || state.paused || state.question) return [];
  // Before open tasks are given up, so that a refusal leaves them to be done.
  const startsClose = closing !== null && tasksIn(state, "running").length === 0;
  const endsWave = decision.action === "record" && decision.events.some(({ type }) => type === "wave-ended");
  const [attempt, gateRun] = [`${closing?.at}`, `${gates.length}`];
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
  if (at === "docs-pending") return isOn(config["docs-orchestrator"]) && config["docs-orchestrator"].mode === "strict";
  if (at === "close-checks") return hasCloseChecks(config);
  if (at === "mirror") return isOn(config["vault-integration"]);
  return extensions.some(({ on }) => on === at);
}

/** A stop's notes replace those that it left earlier in the same wave. */
export const slotOf = ({ wave, closing }: SessionState, at: Stop["at"]): string => `${at} ${closing ? "close" : wave}`;

/** The stop that has to be passed before a decision is acted on, if there is one. */
export function dueStop(state: SessionState, decision: Decision): Stop | undefined {
  if (state.ended) return undefined;
  const isPassed = (at: string, visit: string): boolean =>
    [...state.stops].some(([slot, last]) => slot.startsWith(`${at} `) && last.visit === visit);
  return stopsBefore(state, decision)
    .filter((stop) => stop !== false)
    .find(({ at, visit }) => hasWork(state, at) && !isPassed(at, visit));
}
