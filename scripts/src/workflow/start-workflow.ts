import { requireWorkableRepo } from "../git/preconditions.ts";
import { advance, type StepResult } from "../session/actions/advance.ts";
import { go } from "../session/actions/go.ts";
import { openWorkflow } from "../session/actions/open-workflow.ts";
import { requireNoSession } from "../session/actions/require-no-session.ts";
import { pinWorkflow } from "./pin-workflow.ts";

/**
 * Starts a workflow for a coordinator to drive, and returns its first step. One of the project's
 * own that is new or has changed waits for `go`.
 */
export async function startWorkflow(
  cwd: string,
  name: string,
  input: string,
  conversation: string | null,
): Promise<StepResult> {
  const root = await requireWorkableRepo(cwd);
  const workflow = pinWorkflow(root, name, input);
  await requireNoSession(root, conversation, "Close or abandon it first.");

  const session = await openWorkflow(root, workflow, conversation);
  return workflow.unseen ? advance(session) : go(session, conversation);
}
