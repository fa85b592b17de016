import { type Binding, bindingOf } from "./binding.ts";
import type { BoundSession } from "./context.ts";
import type { Payload } from "./payload.ts";

/** Who makes a tool call in a session. */
export type Actor =
  | { kind: "coordinator" }
  | { kind: "worker"; task: string; binding: Binding | undefined }
  /** A subagent whose task is not known. It may write the paths of any task in the wave. */
  | { kind: "untied"; agent: string };

export function actorOf({ session, view }: BoundSession, payload: Payload): Actor {
  // A headless run starts one process for each task, and names the task here.
  const headlessTask = process.env.WAVEGATE_TASK;
  if (headlessTask) return { kind: "worker", task: headlessTask, binding: undefined };
  if (!payload.agent) return { kind: "coordinator" };

  const binding = bindingOf(session, payload.agent, payload);
  if (binding?.task) return { kind: "worker", task: binding.task, binding };

  const isInWave = view.active.some(({ byCoordinator }) => !byCoordinator);
  return binding?.forUser || !isInWave
    ? { kind: "coordinator" }
    : { kind: "untied", agent: payload.agent };
}
