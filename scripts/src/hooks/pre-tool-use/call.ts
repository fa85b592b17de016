import type { GuardVerdict, Objection } from "../../guard/types.ts";
import type { ActiveTask } from "../../session/journal/view.ts";
import type { JsonObject } from "../../store/json-values.ts";
import type { Actor } from "../actor.ts";
import type { HookContext } from "../context.ts";
import type { Payload } from "../payload.ts";
import type { Turn } from "../turn.ts";

/** One tool call, with everything that the rules need to know about it. */
export interface ToolCall extends HookContext {
  payload: Payload;
  /** Outside a session, every caller counts as a coordinator. */
  actor: Actor;
  /** The running tasks whose paths the caller may write. */
  tasks: ActiveTask[];
  /** The folder that those paths are in: the project, or an isolated task's worktree. */
  workRoot: string;
  turn(): Turn;
  /** Set if the session's records could not be read, with the reason. `bound` is then unknown. */
  recordsError?: string;
}

/** `approve` spares the user a prompt; `allow` leaves the call to the host's own permissions. */
export type Ruling = (GuardVerdict | { decision: "approve" }) & {
  /** What to record, unless another rule refuses the call. */
  ifRun?: () => void;
  /** A denial of the guard's, which the user may overrule at the host's prompt. */
  canBeOverruled?: true;
  /** Takes the place of the call's input. */
  updatedInput?: JsonObject;
};

export const ALLOW: Ruling = { decision: "allow" };
export const APPROVE: Ruling = { decision: "approve" };

export function ruleAgainst(decision: Objection["decision"], rule: string, reason: string): Ruling {
  return { decision, rule, reason: `Wavegate (${rule}): ${reason}` };
}
