import { clip, oneLine } from "../text/phrases.ts";
import { RULE_ALLOWANCE, RULE_SECRETS, rulesInForce } from "./defaults.ts";
import { describeLoss, sumOfLosses } from "./loss.ts";
import { displayText } from "./marks.ts";
import type { RuleMatch } from "./rules/rule-match.ts";
import { type Course, weighMatches } from "./stakes/weigh.ts";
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

function objection({ subject, unsure, loss }: RuleMatch, rule: GuardRule, root: string): Objection {
  const decision = decisionFor(rule, unsure);
  const excerpt = clip(oneLine(displayText(subject.slice(0, 400))), 160);
  const reason = [
    `Wavegate rule ${rule.id}: \`${excerpt}\`.`,
    unsure && "Part of the command cannot be resolved before it runs.",
    loss && describeLoss(loss, root),
    rule.rationale ?? "The project's policy names this command.",
    rule.alternative ?? (decision === "deny" && "Ask the user how to go on."),
  ];

  return {
    decision,
    rule: rule.id,
    reason: reason.filter(Boolean).join(" "),
    ...(loss && { loss }),
  };
}

/**
 * Weighs what the matches would lose, applies each rule's severity to those that stand, and returns
 * the strictest objection.
 */
export function verdictOf(
  matches: readonly RuleMatch[],
  context: GuardContext,
  course: Course,
): GuardVerdict {
  if (matches.length === 0) return { decision: "allow" };

  const rules = new Map(
    [...rulesInForce(context.policy), ALLOWANCE].map((rule) => [rule.id, rule]),
  );
  const isLiftable = (rule: string): boolean => rule !== RULE_SECRETS && rule !== RULE_ALLOWANCE;
  const isLifted = matches.some(({ rule }) => isLiftable(rule)) && context.allowDestructive();
  const inForce = matches.filter(({ rule }) => rules.has(rule) && !(isLifted && isLiftable(rule)));
  const standing = inForce.some(({ step }) => step !== undefined)
    ? weighMatches(inForce, course, context)
    : inForce;

  // One objection for each rule, worded for a match that is certain if there is one.
  const objections = [...new Set(standing.map(({ rule }) => rule))].flatMap((id) => {
    const own = standing.filter(({ rule }) => rule === id);
    const match = own.find(({ unsure }) => !unsure) ?? own[0];
    const rule = rules.get(id);
    const loss = sumOfLosses(own.map((each) => each.loss));
    return match && rule ? [objection({ ...match, loss }, rule, context.root)] : [];
  });

  const rank = ({ decision }: Objection): number => STRICTEST_FIRST.indexOf(decision);
  const [first, ...others] = objections.sort((a, b) => rank(a) - rank(b));
  if (!first) return { decision: "allow" };
  return others.length > 0 ? { ...first, others } : first;
}
