// The code that starts git or reads settings twice. It is a bundle of its own, loaded only for a
// call that the guard would stop or that may destroy work.
import { loadGuardPolicy } from "../../guard/policy.ts";
import { weighMatches } from "../../guard/stakes/weigh.ts";

export { ownChangesOf } from "./own-changes.ts";
export { afterUsersReply } from "./second-try.ts";
export { judgeSettingsWrite } from "./settings-rules.ts";
export { weighMatches };

/** Weighs a deletion in a scratch folder, so that V8's code cache holds the first steps compiled. */
export function warmUp(root: string): void {
  const change = { word: "a", path: `${root}/a`, kind: "delete", recursive: true } as const;
  const step = { change, effect: "edits", cwd: root, conditions: [] } as const;
  const context = {
    root,
    cwd: root,
    home: root,
    policy: loadGuardPolicy(root),
    allowDestructive: () => false,
  };
  weighMatches(
    [{ rule: "recursive-delete", subject: "a", step: 0 }],
    { steps: [step], source: "" },
    context,
  );
}
