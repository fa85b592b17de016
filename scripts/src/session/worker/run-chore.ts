import type { Chore } from "../../engine/decision.ts";
import type { SessionEvent } from "../../engine/events.ts";
import type { SessionState } from "../../engine/state.ts";
import { unreachable } from "../../errors/causes.ts";
import { withEnv } from "../../process/with-env.ts";
import { recheckTasks, verifyTask } from "../chores/acceptance.ts";
import { runBaseline, runSessionGate } from "../chores/gates.ts";
import { inspect } from "../chores/inspect.ts";
import { measureDiff } from "../chores/measure-diff.ts";
import { measureRoom } from "../chores/measure-room.ts";
import { putBack } from "../chores/overwritten.ts";
import { park, saveWork } from "../chores/park.ts";
import { commitSession } from "../close/commit.ts";
import { fileIssues } from "../close/file-issues.ts";
import { finishSession } from "../close/finish.ts";
import { pushSession } from "../close/push.ts";
import { mergeBack } from "../isolation/merge-back.ts";
import type { Session } from "../journal/session-files.ts";
import { withTestRule } from "../workflow/test-rules.ts";
import { workflowVariables } from "../workflow-variables.ts";

/** Does one chore and returns the events to record for it. */
export async function runChore(
  session: Session,
  state: SessionState,
  chore: Chore,
): Promise<SessionEvent[]> {
  const { root } = session;
  const inWorkflow = (work: () => Promise<SessionEvent[]>): Promise<SessionEvent[]> =>
    withEnv(workflowVariables(session, state), work);

  switch (chore.kind) {
    case "baseline":
      return [{ type: "baseline-ended", run: await runBaseline(root, state) }];

    case "verify": {
      const events = await inWorkflow(() => verifyTask(session, state, chore.task));
      return Promise.all(events.map((event) => withTestRule(root, state, event)));
    }

    case "steps":
      await (await import("../workflow/run-jobs.ts")).runStepJobs(session);
      return [];

    case "outside-review":
      return (await import("../outside/review-chores.ts")).reviewOutside(session, state);

    case "challenge-plan":
      return (await import("../outside/review-chores.ts")).challengePlan(session, state);

    case "merge":
      return mergeBack(root, state, chore.task);

    case "save-work":
      return saveWork(session, state);

    case "park":
      return park(session, state);

    case "put-back":
      return putBack(root, state);

    case "inspect": {
      const inspection = await inspect(root, state);
      const size = await measureDiff(root, state, inspection);
      return [{ type: "inspected", inspection }, ...size, ...measureRoom(state)];
    }

    case "gate": {
      const files = state.checkpoint.inspection?.files ?? [];
      return [{ type: "gate-ended", run: await runSessionGate(root, state, chore.variant, files) }];
    }

    case "recheck":
      return inWorkflow(() => recheckTasks(session, state));

    case "stop":
      return (await import("./run-stop.ts")).runStop(session, state, chore.stop);

    case "commit":
      return commitSession(session, state);

    case "push":
      return pushSession(root, state);

    case "file-issues":
      return [{ type: "issues-filed", filed: await fileIssues(root, state) }];

    case "finish":
      return finishSession(session, state);

    default:
      return unreachable(chore);
  }
}
