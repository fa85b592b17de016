// The code that is needed only once a rule objects to a call. It is a bundle of its own, so that
// other calls do not load it.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { type GuardSettings, readGuardSettings } from "../../config/guard-settings.ts";
import { keyReader } from "../../config/read-keys.ts";
import type { Objection } from "../../guard/types.ts";
import type { HookContext } from "../context.ts";
import { logEvent } from "../event-log/log-event.ts";
import { type Payload, readPayload } from "../payload.ts";
import { shellCommand, writtenFiles } from "./tool-input.ts";

export { noteScheduledPrompt } from "../speaker.ts";
export { claimPath } from "./claim-path.ts";

const LOGGED_AS = { deny: "blocked", ask: "asked", warn: "warned" };

export interface Objections {
  /** The switches in Session Config that may set an objection aside. */
  settings(): GuardSettings;
  log(objection: Objection): void;
}

export function objectionsIn(context: HookContext, payload: Payload): Objections {
  const readConfig = keyReader(context.root);
  return {
    settings: () => readGuardSettings(context.root, readConfig),
    log({ decision, rule }) {
      const details = {
        rule,
        tool: payload.tool,
        command: shellCommand(payload),
        path: writtenFiles(payload)[0],
      };
      logEvent(context, payload, `destructive_guard.${LOGGED_AS[decision]}`, details, readConfig);
    },
  };
}

/** Runs the usual paths in a scratch folder, so that V8's code cache holds them compiled. */
export function warmUp(root: string): void {
  writeFileSync(
    join(root, "CLAUDE.md"),
    "# Shop\n\n## Session Config\n\ntest-command: npm test\npersistence: true\n",
  );

  const payload = readPayload({
    cwd: root,
    tool_name: "Bash",
    tool_input: { command: "git push --force-with-lease" },
  });
  const objections = objectionsIn({ root, inRepo: true, views: [], bound: undefined }, payload);
  objections.settings();
  objections.log({ decision: "deny", rule: "sample", reason: "" });
}
