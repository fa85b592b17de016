import type { Loss } from "../types.ts";

/** A rule that a command or a file write breaks. */
export interface RuleMatch {
  rule: string;
  /** The command or path to name in the reason. */
  subject: string;
  /**
   * The match rests on a guess about text that cannot be resolved, so the guard asks, not denies.
   */
  unsure?: boolean;
  /** Which step of the command to weigh. Without one, the match stands whatever is at stake. */
  step?: number;
  /** The rule is broken only if the step turns out to lose work. */
  isSuspicion?: true;
  loss?: Loss;
}
