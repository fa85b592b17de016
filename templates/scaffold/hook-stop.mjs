// {{event}} hook: may send the model back to work when it wants to end its turn.
import { spawnSync } from "node:child_process";
import { json } from "node:stream/consumers";

/** What is left to do, or undefined to let the model stop. Put your own check here. */
function reasonToGoOn({ cwd }) {
  const { stdout } = spawnSync("git", ["diff", "--check"], { cwd, encoding: "utf8" });
  const markers = (stdout ?? "").split("\n").filter((line) => line.includes("conflict marker"));
  if (markers.length > 0) return `Resolve these first:\n${markers.join("\n")}`;
}

const payload = await json(process.stdin);
// stop_hook_active means that the model was already sent back once. Without this test the hook would loop.
const reason = payload.stop_hook_active ? undefined : reasonToGoOn(payload);
if (reason) console.log(JSON.stringify({ decision: "block", reason }));
