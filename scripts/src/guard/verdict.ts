import { clip, oneLine } from "../text/phrases.ts";
import { RULE_ALLOWANCE, RULE_SECRETS, rulesInForce } from "./defaults.ts";
import { shown } from "./marks.ts";
import type { RuleMatch } from "./rules/rule-match.ts";
import type { GuardContext, GuardRule, GuardVerdict, Objection } from "./types.ts";

const STRICTEST_FIRST = ["deny", "ask", "warn"];

const ALLOWANCE: GuardRule = {
  id: RULE_ALLOWANCE,
  severity: "block",
  rationale: "Exceptions to the guard are the user's to make.",
  alternative: "Tell the user what you need to run, and why.",
};

function objection({ subject, unsure }: RuleMatch, rule: GuardRule): Objection {
  const decision =
    rule.severity === "warn" ? "warn" : rule.severity === "ask" || unsure ? "ask" : "deny";
  const reason = [
    `Wavegate rule ${rule.id}: \`${clip(oneLine(shown(subject.slice(0, 400))), 160)}\`.`,
    unsure && "Part of the command cannot be resolved before it runs.",
    rule.rationale ?? "The project's policy names this command.",
    rule.alternative ?? (decision === "deny" && "Ask the user how to go on."),
  ];

  return { decision, rule: rule.id, reason: reason.filter(Boolean).join(" ") };
}

/** The strictest objection that the policy makes of these findings. */
export function verdictOf(findings: readonly RuleMatch[], context: GuardContext): GuardVerdict {
  if (findings.length === 0) return { decision: "allow" };

  const rules = new Map(
    [...rulesInForce(context.policy), ALLOWANCE].map((rule) => [rule.id, rule]),
  );
  let lifted: boolean | undefined;
  const objections = new Map<string, Objection>();

  for (const finding of findings) {
    const rule = rules.get(finding.rule);
    if (
      !rule ||
      (objections.has(rule.id) && (finding.unsure || objections.get(rule.id)?.decision === "deny"))
    ) {
      continue;
    }

    if (rule.id !== RULE_SECRETS && rule.id !== RULE_ALLOWANCE) {
      lifted ??= context.allowDestructive();
      if (lifted) continue;
    }

    objections.set(rule.id, objection(finding, rule));
  }

  const rank = ({ decision }: Objection): number => STRICTEST_FIRST.indexOf(decision);
  const [first, ...others] = [...objections.values()].sort((a, b) => rank(a) - rank(b));
  if (!first) return { decision: "allow" };
  return others.length > 0 ? { ...first, others } : first;
}
