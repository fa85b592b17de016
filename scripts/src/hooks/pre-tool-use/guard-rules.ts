import type { GuardSettings } from "../../config/guard-settings.ts";
import { afterAllowances } from "../../guard/allow-once.ts";
import { RULE_ALLOWANCE } from "../../guard/defaults.ts";
import { loadGuardPolicy } from "../../guard/policy.ts";
import type { GuardContext, GuardVerdict, Objection } from "../../guard/types.ts";
import { ALLOW, type Ruling, type ToolCall } from "./call.ts";
import { type Objections, objectionsIn } from "./objections.ts";
import { ownChangesOf } from "./own-changes.ts";
import { ownWriteTest } from "./own-writes.ts";
import { homeFolder, shellCommand } from "./tool-input.ts";

export interface Guard {
  context: GuardContext;
  /** A verdict after the project's switches and the user's one-time allowances. */
  apply(verdict: GuardVerdict): Ruling;
  log(objection: Objection): void;
}

/**
 * In a session the rules are those pinned at its start. Session Config is read only once a rule
 * objects.
 */
export function guardFor(call: ToolCall): Guard {
  const { root, workRoot, bound, payload, recordsError } = call;
  let objections: Objections | undefined;

  const loadObjections = (): Objections => {
    objections ??= objectionsIn(call, payload);
    return objections;
  };

  let settings: GuardSettings | undefined = bound && {
    allowDestructiveOps: bound.view.allowDestructive,
    gates: bound.view.gates,
  };

  const loadSettings = (): GuardSettings => {
    settings ??= loadObjections().settings();
    return settings;
  };

  const wasWrittenHere = ownWriteTest(call);
  // A task's agent discards its changes only after a snapshot, which judge-writes.ts sees to.
  const isOwnWork = (path: string, discards: boolean): boolean =>
    call.tasks.length === 0
      ? wasWrittenHere(path)
      : !discards && (wasWrittenHere(path) || ownChangesOf(call).mayReplace(path));

  return {
    context: {
      root: workRoot,
      cwd: payload.cwd,
      home: homeFolder(),
      policy: bound?.view.policy ?? loadGuardPolicy(root),
      allowDestructive: () => loadSettings().allowDestructiveOps,
      isOwnWork,
      dialect: payload.tool === "PowerShell" ? "powershell" : "posix",
    },
    apply(verdict) {
      if (verdict.decision === "allow" || loadSettings().gates?.["command-guard"] === false) {
        return ALLOW;
      }
      // Allowances are stored with the session's records, so they may be unreadable too.
      const ruling =
        recordsError === undefined
          ? afterAllowances(root, verdict, shellCommand(payload))
          : verdict;
      const isFinal = [verdict, ...(verdict.others ?? [])].some(
        ({ rule }) => rule === RULE_ALLOWANCE,
      );
      return ruling.decision === "deny" && !isFinal ? { ...ruling, canBeOverruled: true } : ruling;
    },
    log: (objection) => loadObjections().log(objection),
  };
}
