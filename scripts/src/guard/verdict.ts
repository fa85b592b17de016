import { clip, oneLine } from "../text/phrases.ts";
import { RULE_ALLOWANCE, RULE_SECRETS, rulesInForce } from "./defaults.ts";
import { displayText } from "./marks.ts";
import type { RuleMatch } from "./rules/rule-match.ts";
import type { GuardContext, GuardRule, GuardVerdict, Objection } from "./types.ts";

const STRICTEST_FIRST = ["deny", "ask", "warn"];

const ALLOWANCE: GuardRule = {
  id: RULE_ALLOWANCE,
  severity: "block",
  rationale: "Exceptions to the guard are the user's to make.",
  alternative: "Tell the user what you need to run, and why.",
};

function decisionFor({ severity }: GuardRule, unsure: boolean | undefined): Objection["decision"] {
  if (severity === "warn") return "warn";
  return severity === "ask" || unsure ? "ask" : "deny";
}

function objection({ subject, unsure }: RuleMatch, rule: GuardRule): Objection {
  const decision = decisionFor(rule, unsure);
  const excerpt = clip(oneLine(displayText(subject.slice(0, 400))), 160);
  const reason = [
    `Wavegate rule ${rule.id}: \`${excerpt}\`.`,
    unsure && "Part of the command cannot be resolved before it runs.",
    rule.rationale ?? "The project's policy names this command.",
    rule.alternative ?? (decision === "deny" && "Ask the user how to go on."),
  ];

  return { decision, rule: rule.id, reason: reason.filter(Boolean).join(" ") };
}

/** Applies each rule's severity to the matches, and returns the strictest objection. */
export function verdictOf(matches: readonly RuleMatch[], context: GuardContext): GuardVerdict {
  if (matches.length === 0) return { decision: "allow" };

  const rules = new Map(
    [...rulesInForce(context.policy), ALLOWANCE].map((rule) => [rule.id, rule]),
  );
  let allowsDestructive: boolean | undefined;
  const objections = new Map<string, Objection>();

  for (const match of matches) {
    const rule = rules.get(match.rule);
    if (!rule) continue;

    // Keep one objection per rule. Only a certain match replaces an earlier one, and never a
    // denial.
    const earlier = objections.get(rule.id);
    if (earlier && (match.unsure || earlier.decision === "deny")) continue;

    if (rule.id !== RULE_SECRETS && rule.id !== RULE_ALLOWANCE) {
      allowsDestructive ??= context.allowDestructive();
      if (allowsDestructive) continue;
    }

    objections.set(rule.id, objection(match, rule));
  }

  const rank = ({ decision }: Objection): number => STRICTEST_FIRST.indexOf(decision);
  const [first, ...others] = [...objections.values()].sort((a, b) => rank(a) - rank(b));
  if (!first) return { decision: "allow" };
  return others.length > 0 ? { ...first, others } : first;
}
