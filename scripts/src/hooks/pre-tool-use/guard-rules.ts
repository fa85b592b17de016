import type { GuardSettings } from "../../config/guard-settings.ts";
import { afterAllowances } from "../../guard/allow-once.ts";
import { loadGuardPolicy } from "../../guard/policy.ts";
import type { GuardContext, GuardVerdict, Objection } from "../../guard/types.ts";
import { ALLOW, type Ruling, type ToolCall } from "./call.ts";
import { type Objections, objectionsIn } from "./objections.ts";
import { homeFolder } from "./tool-input.ts";

export interface Guard {
  context: GuardContext;
  /** A verdict after the project's switches and the user's one-time allowances. */
  apply(verdict: GuardVerdict): Ruling;
  log(objection: Objection): void;
}

/** In a session the rules are those pinned at its start. Session Config is read only once a rule objects. */
export function guardFor(call: ToolCall): Guard {
  const { root, workRoot, bound, payload, fault } = call;
  let objections: Objections | undefined;

  const objectionsNow = (): Objections => {
    objections ??= objectionsIn(call, payload);
    return objections;
  };

  let settings: GuardSettings | undefined = bound && {
    allowDestructiveOps: bound.view.allowDestructive,
    gates: bound.view.gates,
  };

  const settingsNow = (): GuardSettings => {
    settings ??= objectionsNow().settings();
    return settings;
  };

  return {
    context: {
      root: workRoot,
      cwd: payload.cwd,
      home: homeFolder(),
      policy: bound?.view.policy ?? loadGuardPolicy(root),
      allowDestructive: () => settingsNow().allowDestructiveOps,
      dialect: payload.tool === "PowerShell" ? "powershell" : "posix",
    },
    apply(verdict) {
      if (verdict.decision === "allow" || settingsNow().gates?.["command-guard"] === false) {
        return ALLOW;
      }
      // An allowance is one more record that may be unreadable.
      return fault === undefined ? afterAllowances(root, verdict) : verdict;
    },
    log: (objection) => objectionsNow().log(objection),
  };
}
