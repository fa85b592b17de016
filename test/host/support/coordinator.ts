import {
  agent,
  bash,
  jsonOf,
  type Reply,
  read,
  type ToolCall,
  type Turn,
  write,
} from "./script.ts";

/** The CLI as a command's or skill's text spells it. */
const cliIn = (text: string) => /node "[^"]+\/wavegate\.mjs"/.exec(text)?.[0];

const skill = (name: string): ToolCall => ({ name: "Skill", input: { skill: `wavegate:${name}` } });

/** A main conversation that does what the skills say, reading each step as a model would. */
export function scriptedCoordinator(plan: object, closeFlags = "") {
  let cli: string | undefined;
  let submit = "";

  function onStep(step): Reply {
    if (step.error) throw new Error(JSON.stringify(step.error));
    if (step.action === "plan") {
      submit = step.command;
      return write(step.plan_file, JSON.stringify(plan));
    }
    if (step.action === "dispatch") return step.tasks.map((task) => agent(task.agent, task.prompt));
    return step.action === "wait" && step.on === "checks" ? bash(step.command) : step.say;
  }

  return ({ heard, results: [last] }: Turn): Reply => {
    cli ??= cliIn(heard);
    if (last?.name === "Skill") {
      const commands = {
        "session-start": "session start --type feature",
        "wave-executor": "go",
        "session-end": `close ${closeFlags}`,
      };
      return bash(`${cli} ${commands[String(last.input.skill).replace("wavegate:", "")]}`);
    }
    if (last?.name === "Bash") return onStep(jsonOf(last));
    if (last?.name === "Write") return bash(submit);
    if (last?.name === "Agent" && !heard.includes("<task-notification>")) return "Launched.";

    const named = /Invoke the skill `wavegate:([\w-]+)`/i.exec(heard)?.[1];
    return named ? skill(named) : bash(`${cli} next`);
  };
}

/** What a worker takes from its brief. */
export function briefOf({ history }: Turn) {
  const text = history[0]?.text ?? "";
  return {
    text,
    root: /Repository: (.+)/.exec(text)?.[1],
    reportFile: / to (\S+) with the Write tool/.exec(text)?.[1] ?? "",
    reportCommand: /node \S+ task report .+/.exec(text)?.[0] ?? "",
  };
}

/**
 * A worker that reads its brief, makes `calls` one after the other, writes its report and reports
 * done.
 */
export function scriptedWorker(
  calls: (root: string) => ToolCall[],
  report: string | ((turn: Turn) => string) = "Nothing to add.",
) {
  return (turn: Turn): Reply => {
    if (turn.index === 0) return read(/do what it says: (\S+)/.exec(turn.prompt)?.[1] ?? "");
    const { root = "", reportFile, reportCommand } = briefOf(turn);
    const text = typeof report === "string" ? report : report(turn);
    return (
      [...calls(root), write(reportFile, text), bash(reportCommand)][turn.index - 1] ?? "Done."
    );
  };
}
