// The screens check in a gate's plan. Nothing here loads the browser's or the pictures' libraries.
import type { GatePlan, PlannedCheck } from "../gate-plan.ts";
import type { ComputedInput } from "../policy/quality-gates.schema.ts";

export type ScreensOptions = ComputedInput["screens"] & {
  /** In a session: the hash of each baseline that the user has accepted in it, by its path. */
  accepted?: Record<string, string>;
};

export const screensCheckOf = ({ checks }: Pick<GatePlan, "checks">): PlannedCheck | undefined =>
  checks.find(({ computed }) => computed?.key === "screens");

const optionsOf = (check: PlannedCheck | undefined): ScreensOptions =>
  check?.computed?.options ?? {};

export const screenNames = (plan: GatePlan): string[] =>
  Object.keys(optionsOf(screensCheckOf(plan)).pages ?? {});

/** The plan with only some of its pages, or with the baselines that a session's user accepted. */
export function withScreens(
  plan: GatePlan,
  { names, accepted }: { names?: readonly string[]; accepted?: ScreensOptions["accepted"] },
): GatePlan {
  const check = screensCheckOf(plan);
  if (!check) return plan;

  const given = optionsOf(check);
  const pages = Object.entries(given.pages ?? {}).filter(([name]) => names?.includes(name) ?? true);
  const options: ScreensOptions = {
    ...given,
    pages: Object.fromEntries(pages),
    accepted: { ...given.accepted, ...accepted },
  };
  const changed = { ...check, computed: { key: "screens", options } };
  return { ...plan, checks: plan.checks.map((other) => (other === check ? changed : other)) };
}
