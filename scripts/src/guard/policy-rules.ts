// Turns the rules in a project's policy file into overrides of the default rules.
import { DEFAULTS, RULE_ALLOWANCE } from "./defaults.ts";
import type { PolicyFile } from "./policy.schema.ts";
import type { GuardRule, RuleSeverity, TargetMode } from "./types.ts";

export type FileRule = NonNullable<PolicyFile["rules"]>[number];

/**
 * Patterns that are mapped to a default rule, which checks them more precisely. Matched as plain
 * text, `rm -rf` would also block `rm -rf node_modules`.
 */
const BUILT_IN_PATTERNS = new Map([
  ["git reset --hard", "git-reset-hard"],
  ["git checkout --", "git-discard-changes"],
  ["git clean -f", "git-clean-force"],
  ["git clean -fd", "git-clean-force"],
  ["rm -rf", "recursive-delete"],
  ["git push --force", "git-push-force"],
  ["git push -f", "git-push-force"],
  ["drop table", "database-drop"],
]);

const STRICTEST_FIRST: RuleSeverity[] = ["block", "ask", "warn", "off"];

/** A "target-denylist" glob starts at the project's root, even if it has no slash. */
const fromRoot = (glob: string): string => (glob.includes("/") ? glob : `./${glob}`);

function asRule(entry: FileRule): GuardRule {
  const { id, severity = "block", rationale, alternative } = entry;
  const targets = entry["target-denylist"]?.map(fromRoot);
  if (targets) {
    const modes: TargetMode[] =
      entry.type === "path-delete" ? ["delete"] : (entry.modes ?? ["truncate"]);
    return { id, severity, rationale, alternative, targets, modes };
  }

  const written = [entry.pattern ?? [], entry.patterns ?? []].flat();
  const patterns = written.map((pattern) => pattern.trim().replace(/\s+/g, " ")).filter(Boolean);
  const builtInId =
    patterns.length === 1 ? BUILT_IN_PATTERNS.get(patterns[0]?.toLowerCase() ?? "") : undefined;
  if (builtInId) return { id: builtInId, severity };

  return { id, severity, rationale, alternative, patterns };
}

/** Drops the fields that repeat the default rule. Undefined if the rule changes nothing. */
function withoutDefaults(rule: GuardRule): GuardRule | undefined {
  const standard = DEFAULTS.rules.find(({ id }) => id === rule.id);
  const patterns = rule.patterns?.filter((pattern) => !standard?.patterns?.includes(pattern));
  const changes = Object.entries({
    ...rule,
    patterns: patterns?.length ? patterns : undefined,
  }).filter(([key, value]) => value && value !== standard?.[key as keyof GuardRule]);

  return changes.length > 0
    ? { id: rule.id, severity: rule.severity, ...Object.fromEntries(changes) }
    : undefined;
}

/** Entries with the same id are merged: their patterns add up, and the strictest severity wins. */
export function projectRules(entries: readonly FileRule[]): GuardRule[] {
  const rules = new Map<string, GuardRule>();
  for (const rule of entries.map(asRule)) {
    const earlier = rules.get(rule.id) ?? rule;
    const severity =
      STRICTEST_FIRST.find((each) => each === earlier.severity || each === rule.severity) ??
      "block";
    const patterns =
      earlier === rule ? rule.patterns : earlier.patterns?.concat(rule.patterns ?? []);
    rules.set(rule.id, { ...earlier, severity, patterns: patterns ?? rule.patterns });
  }

  rules.delete(RULE_ALLOWANCE);
  return [...rules.values()].map(withoutDefaults).filter((rule) => rule !== undefined);
}
