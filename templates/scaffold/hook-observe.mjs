// {{event}} hook: reacts to the event. It prints to stderr, which `claude --debug` logs.
import { json } from "node:stream/consumers";

/** Put your own reaction here. */
function react(payload) {
  console.error(`${payload.hook_event_name} came with: ${Object.keys(payload).join(", ")}`);
}

react(await json(process.stdin));
