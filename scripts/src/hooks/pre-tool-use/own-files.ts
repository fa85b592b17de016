import { join } from "node:path";
import type { ShellWrite } from "../../guard/types.ts";
import { matchesPath } from "../../guard/wildcard.ts";
import { mayHoldScopedPath, scopeMatcher } from "../../scope/in-scope.ts";
import { relativeInside, resolveTarget } from "../../scope/resolve-target.ts";
import { planFile, reportFile, sessionPath } from "../../session/journal/session-files.ts";
import { WORKTREE_REPORT } from "../../session/worktree-files.ts";
import { POLICY_DIR, SCREENS_DIR, STATE_DIR } from "../../store/layout.ts";
import { ALLOW, APPROVE, type Ruling, ruleAgainst, type ToolCall } from "./call.ts";

const GUARD_POLICY = `${POLICY_DIR}/blocked-commands.json`;

/**
 * Whether writing `path` reaches `folder`: it lies inside, or is a folder above that is removed
 * whole.
 */
function reaches(path: string, folder: string, { glob, recursive }: ShellWrite): boolean {
  const parts = path.toLowerCase().split("/");
  const names = folder.split("/");
  // A shell glob matches a hidden folder only if it starts with the dot.
  const isPattern = glob && path.startsWith(".");
  const sharesPrefix = parts
    .slice(0, names.length)
    .every((part, at) => part === names[at] || (isPattern && matchesPath(part, names[at] ?? "")));

  return sharesPrefix && (recursive || parts.length >= names.length);
}

/**
 * Whether a file in the state folder is the caller's to write: the plan for the coordinator, or a
 * running task's report for its agent.
 */
export function isOwnSessionFile(
  { root, workRoot, bound, actor, tasks }: ToolCall,
  target: string,
): boolean {
  if (!bound) return false;
  const { session } = bound;
  const own = [
    ...(actor.kind === "coordinator" ? [planFile(session)] : []),
    ...tasks.map(({ id }) => reportFile(session, id)),
  ];
  return own.includes(target) || (workRoot !== root && target === join(workRoot, WORKTREE_REPORT));
}

function judgePolicyWrite({ views, bound, tasks }: ToolCall, path: string): Ruling {
  // A broad pattern such as `**` is not the user's approval to change the rules.
  const named = tasks.filter(({ paths }) =>
    paths.some((pattern) => pattern.startsWith(POLICY_DIR)),
  );
  if (named.some(({ scope }) => scopeMatcher(scope)(path) || mayHoldScopedPath(scope, path))) {
    return ALLOW;
  }
  if (bound) {
    return ruleAgainst(
      "deny",
      "policy-file",
      `${path} holds the rules of this session. Only a task whose approved paths name it may change it.`,
    );
  }

  const matters = views.length > 0 || path.toLowerCase() === GUARD_POLICY;
  return matters
    ? ruleAgainst("ask", "policy-file", `${path} holds rules that agents are checked against.`)
    : ALLOW;
}

/** Only the user accepts how a page looks: in a session by answering its question. */
export function judgeBaselineChange({ bound, payload }: ToolCall, what: string): Ruling {
  const reason = `${what} that pages are compared with, and an agent may not accept its own work.`;
  if (!bound && !payload.agent) return ruleAgainst("ask", "screens", reason);

  const advice = bound
    ? "The session shows the user the pictures, and asks."
    : "Leave it to the user.";
  return ruleAgainst("deny", "screens", `${reason} ${advice}`);
}

/** The ruling on a write to Wavegate's state, policies or baselines; undefined for any other path. */
export function judgeOwnFile(call: ToolCall, path: string, write: ShellWrite): Ruling | undefined {
  if (reaches(path, STATE_DIR, write)) {
    const advice =
      "Use Wavegate's commands; an agent writes only the report file that its brief names.";
    return ruleAgainst(
      "deny",
      "session-state",
      `${path} is Wavegate's own record of what happened. ${advice}`,
    );
  }
  // A project in a subfolder has its baselines there.
  if (reaches(path.replace(/^.*\/(?=\.orchestrator\/)/i, ""), SCREENS_DIR, write)) {
    return judgeBaselineChange(call, `${path} is among the baselines`);
  }
  return reaches(path, POLICY_DIR, write) ? judgePolicyWrite(call, path) : undefined;
}

/**
 * Approves reads of the plan, briefs, reports and logs. The host would prompt for them, since they
 * lie outside the working folder of an agent in a subfolder or a worktree.
 */
export function judgeRead(call: ToolCall, file: string): Ruling {
  const { bound, actor, tasks } = call;
  const target = resolveTarget(file);
  const inside = bound && relativeInside(sessionPath(bound.session), target);
  if (!inside) return ALLOW;

  const isOthersReport = /^(reports\/|journal)/.test(inside) && !isOwnSessionFile(call, target);
  if (isOthersReport && actor.kind === "worker" && tasks.some(({ isReview }) => isReview)) {
    return ruleAgainst(
      "deny",
      "blind-review",
      "A reviewer judges the diff, not what other agents said of it.",
    );
  }

  return /^(plan\.txt$|(briefs|reports|logs)\/)/.test(inside) ? APPROVE : ALLOW;
}
