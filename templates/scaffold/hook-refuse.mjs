// {{event}} hook: may refuse a tool call before it runs. If this script crashes, the call goes ahead.
import { basename } from "node:path";
import { json } from "node:stream/consumers";

/** Why the call must not run, or undefined to leave it to the usual permissions. Put your own rule here. */
function reasonToRefuse({ tool_input: input }) {
  if (basename(input.file_path ?? "") === ".env")
    return ".env holds secrets. Change .env.example instead.";
}

const reason = reasonToRefuse(await json(process.stdin));
if (reason) {
  const decision = {
    hookEventName: "{{event}}",
    permissionDecision: "deny",
    permissionDecisionReason: reason,
  };
  console.log(JSON.stringify({ hookSpecificOutput: decision }));
}
