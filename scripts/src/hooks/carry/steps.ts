// What every hook that carries a step needs: waiting for it, and putting it into words.
import { type ErrorDocument, errorDocument } from "../../errors/as-wavegate-error.ts";
import { COORDINATOR } from "../../plan/types.ts";
import { advance } from "../../session/actions/advance.ts";
import { carriedBriefFile, type Session } from "../../session/journal/session-files.ts";
import type { Step } from "../../session/steps/step.ts";
import { readIfPresent } from "../../store/files.ts";

/** Just under the timeout that hooks.json gives these hooks. After it the CLI takes over. */
const WAIT_LIMIT_MS = 3_500_000;
/** Beyond this the host moves a hook's text into a file, and shows only its start. */
const CONTEXT_LIMIT = 9800;

export type Carried = Step | ErrorDocument;

export const hookDeadline = (): number => Date.now() + WAIT_LIMIT_MS;

export const isWaitFor = (on: "agents" | "checks" | "user", due: Carried): boolean =>
  "action" in due && due.action === "wait" && due.on === on;

/**
 * The step that `act` leads to once the checks have ended, or its error. A command gives up waiting
 * after 90 seconds, but a hook can wait at no cost.
 */
export async function stepAfter(root: string, act: () => Promise<Step>): Promise<Carried> {
  try {
    const step = await act();
    if (!isWaitFor("checks", step)) return step;
    return (await advance({ root, id: step.session }, hookDeadline())).step;
  } catch (cause) {
    return errorDocument(cause);
  }
}

export const nextStep = (session: Session): Promise<Carried> =>
  stepAfter(session.root, async () => (await advance(session, hookDeadline())).step);

function coordinatorBriefs(root: string, due: Carried): string[] {
  if (!("action" in due) || due.action !== "dispatch") return [];
  return due.tasks
    .filter(({ agent }) => agent === COORDINATOR)
    .flatMap(({ id }) => readIfPresent(carriedBriefFile({ root, id: due.session }, id)) ?? []);
}

/** A step for the model: the line of JSON that the CLI prints, and the briefs of its own tasks. */
export function stepText(root: string, due: Carried): string {
  const step = `Wavegate has run the command for you, and it printed:\n${JSON.stringify(due)}`;
  const briefs = coordinatorBriefs(root, due);
  const whole = [
    step,
    "The brief follows, so do not read its file. Do the work now, and run no Wavegate command after it.",
    ...briefs,
  ].join("\n\n");
  return briefs.length > 0 && whole.length <= CONTEXT_LIMIT ? whole : step;
}
