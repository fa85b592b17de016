import type { Session } from "../../session/journal/session-files.ts";
import { isObject } from "../../store/json-values.ts";
import { type Binding, bindingOf } from "../binding.ts";
import { type Payload, textOf } from "../payload.ts";

/** The subagents that the host says are running. Undefined where it does not say. */
export function runningAgents(
  session: Session,
  payload: Payload,
): { id: string; binding: Binding | undefined }[] | undefined {
  const listed = payload.raw.background_tasks;
  if (!Array.isArray(listed)) return undefined;
  return listed
    .filter(isObject)
    .filter(({ type, status }) => type === "subagent" && status === "running")
    .map(({ id }) => ({ id: textOf(id), binding: bindingOf(session, textOf(id), payload) }));
}
