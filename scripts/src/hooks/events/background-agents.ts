import type { Session } from "../../session/journal/session-files.ts";
import { isObject } from "../../store/json-values.ts";
import { type Binding, bindingOf } from "../binding.ts";
import { type Payload, textOf } from "../payload.ts";

function runningIds({ raw }: Payload): string[] | undefined {
  if (!Array.isArray(raw.background_tasks)) return undefined;
  return raw.background_tasks
    .filter(isObject)
    .filter(({ type, status }) => type === "subagent" && status === "running")
    .map(({ id }) => textOf(id));
}

export const hasRunningAgents = (payload: Payload): boolean => Boolean(runningIds(payload)?.length);

/** The subagents that the host says are running. Undefined where it does not say. */
export function runningAgents(
  session: Session,
  payload: Payload,
): { id: string; binding: Binding | undefined }[] | undefined {
  return runningIds(payload)?.map((id) => ({ id, binding: bindingOf(session, id, payload) }));
}
