import policy from "../../../.orchestrator/policy/blocked-commands.json" with { type: "json" };
import type { GuardPolicy, GuardRule } from "./types.ts";

/** The default policy, built into the bundle so that no tool call waits for a file. */
export const DEFAULTS = policy as Omit<typeof policy, "rules"> & { rules: GuardRule[] };

export const RULE_SECRETS = "secret-write";

/**
 * The rule that stops an agent from granting itself an allowance. It is not part of any policy: no
 * project may relax it, and no allowance covers it.
 */
export const RULE_ALLOWANCE = "allow-once";

/** The defaults with the project's changes, then the project's own rules. */
export function rulesInForce({ rules }: GuardPolicy): GuardRule[] {
  const merged = new Map(DEFAULTS.rules.map((rule) => [rule.id, rule]));
  for (const rule of rules) {
    const earlier = merged.get(rule.id);
    const patterns = [...(earlier?.patterns ?? []), ...(rule.patterns ?? [])];
    merged.set(rule.id, { ...earlier, ...rule, patterns });
  }
  return [...merged.values()].filter((rule) => rule.severity !== "off");
}
