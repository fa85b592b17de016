/** A rule that something breaks. */
export interface RuleMatch {
  rule: string;
  /** The command or path to name in the reason. */
  subject: string;
  /** It breaks the rule only if what cannot be resolved is as it seems. */
  unsure?: boolean;
}
