import type { Status } from "../../session/actions/status.ts";
import type { TaskStatus } from "../../session/engine/state.ts";
import { colour } from "../output.ts";
import { renderChoices } from "./render-step.ts";

function paint(status: TaskStatus): string {
  const word = status.padEnd(10);
  if (status === "passed") return colour.green(word);
  if (status === "pending") return colour.dim(word);
  return ["offered", "running", "reported"].includes(status) ? colour.cyan(word) : colour.yellow(word);
}

export function renderStatus({ session, type, status, goal, waves, baseline, gate, say, question }: Status): string {
  return [
    colour.bold(`Session ${session} (${type}, ${status})${goal ? `: ${goal}` : ""}`),
    ...waves.flatMap(({ wave, role, tasks }) => [
      `Wave ${wave}: ${role}`,
      ...tasks.map((task) => `  ${paint(task.status)} ${task.id}  ${task.title}`),
    ]),
    `Baseline: ${baseline}`,
    `Gate:     ${gate}`,
    colour.bold(say),
    ...(question ? renderChoices(question) : []),
  ].join("\n");
}
