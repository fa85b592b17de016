import { type GuardSettings, readGuardSettings } from "../../config/guard-settings.ts";
import { afterAllowances } from "../../guard/allow-once.ts";
import { loadGuardPolicy } from "../../guard/policy.ts";
import type { GuardContext, Verdict } from "../../guard/types.ts";
import { ALLOW, type Call, type Ruling } from "./call.ts";
import { homeFolder } from "./tool-input.ts";

export interface Guard {
  context: GuardContext;
  /** A verdict after the project's switches and the user's one-time allowances. */
  apply(verdict: Verdict): Ruling;
}

/** In a session the rules are those pinned at its start. Session Config is read only once a rule objects. */
export function guardFor({ root, workRoot, held, payload, fault }: Call): Guard {
  let settings: GuardSettings | undefined = held && {
    allowDestructiveOps: held.view.allowDestructive,
    gates: held.view.gates,
  };
  const settingsNow = (): GuardSettings => {
    settings ??= readGuardSettings(root);
    return settings;
  };
  return {
    context: {
      root: workRoot,
      cwd: payload.cwd,
      home: homeFolder(),
      policy: held?.view.policy ?? loadGuardPolicy(root),
      allowDestructive: () => settingsNow().allowDestructiveOps,
      dialect: payload.tool === "PowerShell" ? "powershell" : "posix",
    },
    apply(verdict) {
      if (verdict.decision === "allow" || settingsNow().gates?.["command-guard"] === false) return ALLOW;
      // An allowance is one more record that may be unreadable.
      return fault === undefined ? afterAllowances(root, verdict) : verdict;
    },
  };
}
