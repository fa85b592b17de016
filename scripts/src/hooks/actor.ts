import { type Binding, bindingOf } from "./binding.ts";
import type { BoundSession } from "./context.ts";
import type { Payload } from "./payload.ts";

/** Who makes a tool call in a session. */
export type Actor =
  | { kind: "coordinator" }
  | { kind: "worker"; task: string; binding: Binding | undefined }
  /** A subagent that cannot be tied to a task. It is held to the paths of the whole wave. */
  | { kind: "untied"; agent: string };

export function actorOf({ session, view }: BoundSession, payload: Payload): Actor {
  const driven = process.env.WAVEGATE_TASK;
  if (driven) return { kind: "worker", task: driven, binding: undefined };
  if (!payload.agent) return { kind: "coordinator" };

  const binding = bindingOf(session, payload.agent, payload);
  if (binding?.task) return { kind: "worker", task: binding.task, binding };

  const isInWave = view.active.some(({ byCoordinator }) => !byCoordinator);
  return binding?.forUser || !isInWave
    ? { kind: "coordinator" }
    : { kind: "untied", agent: payload.agent };
}
