import { agent, bash, type Reply, type ToolCall, type Turn, write } from "./script.ts";

/** The CLI as a command's or skill's text spells it. */
const cliIn = (text: string) => /node "[^"]+\/wavegate\.mjs"/.exec(text)?.[0];

/** The last step that a hook or a command printed, on a line of its own. */
export function stepIn(text: string) {
  const line = text.split("\n").findLast((candidate) => /^\{"(action|error)"/.test(candidate));
  return line && JSON.parse(line);
}

/**
 * A main conversation that does what the skills say, reading each step as a model would. `own` makes
 * the calls for a task that is the coordinator's.
 */
export function scriptedCoordinator(plan: object, own: (task: string) => ToolCall[] = () => []) {
  let cli: string | undefined;
  let isWorking = false;

  function onStep(step): Reply {
    if (step.error) throw new Error(JSON.stringify(step.error));
    if (step.action === "plan") return write(step.plan_file, JSON.stringify(plan));
    if (step.action !== "dispatch") return step.on === "checks" ? bash(step.command) : step.say;

    isWorking = step.tasks[0].agent === "coordinator";
    return isWorking
      ? step.tasks.flatMap(({ id }) => own(id))
      : step.tasks.map((task) => agent(task.agent, task.prompt));
  }

  return ({ heard, results: [last] }: Turn): Reply => {
    cli ??= cliIn(heard);
    const step = stepIn(heard);
    if (step) return onStep(step);
    if (isWorking) return "done: as the brief says";
    return last?.name === "Agent" ? "Launched." : bash(`${cli} next`);
  };
}

/** A worker that has its brief in its prompt: it makes `calls` one after the other, and reports. */
export function scriptedWorker(calls: (root: string) => ToolCall[], report = "Nothing to add.") {
  return ({ prompt, index }: Turn): Reply =>
    calls(/Repository: (.+)/.exec(prompt)?.[1] ?? "")[index] ?? `done\n${report}`;
}
