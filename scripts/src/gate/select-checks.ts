import { WavegateError } from "../errors/wavegate-error.ts";
import { didYouMean } from "../text/nearest.ts";
import { type GatePlan, isDetected, type PlannedCheck } from "./gate-plan.ts";
import { SCAN } from "./policy/check-policy.ts";
import type { Variant } from "./types.ts";

export interface CheckChoice {
  variant: Variant;
  /** Makes any variant run lint and the other named checks too. */
  everyCheck?: boolean;
  /** The keys of computed checks that run although this is not the full gate. */
  alsoComputed?: readonly string[];
  /** Names of checks, or `scan`, to run in place of the variant's own choice. */
  only?: readonly string[];
}

/** The check of a name. `test` also stands for the tests that were detected in each part. */
export function checksNamed(checks: readonly PlannedCheck[], wanted: string): PlannedCheck[] {
  return checks.filter(
    ({ name, kind, source }) =>
      name === wanted || (kind === wanted && kind !== "other" && isDetected({ source })),
  );
}

/** The checks that were asked for, before those that they need are added. */
export function selectChecks(
  { checks }: GatePlan,
  { variant, everyCheck, alsoComputed = [], only }: CheckChoice,
): PlannedCheck[] {
  if (!only) {
    const runsAll = everyCheck || variant === "full-gate";
    // A computed check judges a change, and a baseline has none.
    return checks.filter(({ kind, computed }) =>
      computed
        ? variant === "full-gate" || alsoComputed.includes(computed.key)
        : runsAll || kind === "typecheck" || kind === "test",
    );
  }

  const names = [...checks.map(({ name }) => name), ...(variant === "full-gate" ? [SCAN] : [])];
  const chosen = new Set(only.flatMap((name) => checksNamed(checks, name)));
  const unknown = only.find(
    (name) => !names.includes(name) && checksNamed(checks, name).length === 0,
  );
  if (unknown === undefined) return checks.filter((check) => chosen.has(check));

  throw new WavegateError(
    "usage",
    `There is no check named "${unknown}".${didYouMean(unknown, names)}`,
    { hint: `Choose from: ${names.join(", ")}.` },
  );
}

/** The commands among the chosen checks, and those that the computed ones need. */
export function commandsFor({ checks }: GatePlan, chosen: readonly PlannedCheck[]): PlannedCheck[] {
  const needed = chosen.flatMap(({ computed, needs }) => (computed ? needs : []));
  return checks.filter(
    (check) => !check.computed && (chosen.includes(check) || needed.includes(check.name)),
  );
}

/** These checks and all that they need, directly or not. */
export function withNeeds(
  all: readonly PlannedCheck[],
  wanted: readonly PlannedCheck[],
): Set<PlannedCheck> {
  const reached = new Set(wanted);
  for (const { needs } of reached) {
    for (const check of all) if (needs.includes(check.name)) reached.add(check);
  }
  return reached;
}
