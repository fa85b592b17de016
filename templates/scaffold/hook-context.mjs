// {{event}} hook: tells the model something. Every word is paid for each time the event fires.
import { spawnSync } from "node:child_process";
import { json } from "node:stream/consumers";

/** What the model should know, or undefined for nothing. Put your own facts here. */
function contextFor({ cwd }) {
  const branch = spawnSync("git", ["branch", "--show-current"], {
    cwd,
    encoding: "utf8",
  }).stdout?.trim();
  if (branch) return `The current git branch is ${branch}.`;
}

const additionalContext = contextFor(await json(process.stdin));
if (additionalContext) {
  console.log(
    JSON.stringify({ hookSpecificOutput: { hookEventName: "{{event}}", additionalContext } }),
  );
}
