import { homedir } from "node:os";
import { lockedTasks } from "../engine/revise.ts";
import { allTasks, idsOf } from "../engine/select.ts";
import type { SessionState } from "../engine/state.ts";
import { screenNames } from "../gate/screens/screens-plan.ts";
import { judgeCommand } from "../guard/judge-command.ts";
import type { PlanRules } from "../plan/check-tasks.ts";
import { couldOverlap } from "../scope/overlap.ts";
import type { Session } from "./journal/session-files.ts";
import { heldByOthers } from "./journal/view.ts";

/** The `wavegate` commands that move a session on. */
const STEERING_COMMANDS = ["go", "next", "answer", "close", "task", "session", "plan"];

/** Gives the reason why a path may not be planned, if another open session holds it. */
export function pathRefuser({ root, id }: Session): PlanRules["refusePath"] {
  const others = heldByOthers(root, id);
  return (pattern) => {
    const holder = others.find(({ held }) => couldOverlap([pattern], held));
    if (!holder) return undefined;
    return `Session ${holder.id} holds this path. Close or abandon that session first, or plan other paths.`;
  };
}

/** Gives the reason why a command may not be an acceptance, if there is one. */
function commandRefuser(root: string, { pinned }: SessionState): PlanRules["refuseCommand"] {
  const allowDestructive = (): boolean => pinned.config["allow-destructive-ops"];
  const context = {
    root,
    cwd: root,
    home: homedir(),
    policy: pinned.policy,
    allowDestructive,
    runsLater: true,
  } as const;
  return (command) => {
    const { verdict, git, wavegate } = judgeCommand(command, context);
    if (verdict.decision === "deny" || verdict.decision === "ask") return verdict.reason;
    if (git.some(({ subcommand }) => subcommand === "commit" || subcommand === "push")) {
      return "Committing and pushing belong to /close.";
    }

    const steers = wavegate.some((args) => args.some((arg) => STEERING_COMMANDS.includes(arg)));
    return steers ? "An acceptance checks the work; it may not steer the session." : undefined;
  };
}

/** What a plan may ask for in this session. */
export function planRules(session: Session, state: SessionState): PlanRules {
  return {
    startedIds: [...lockedTasks(state).keys()],
    givenUpIds: idsOf(allTasks(state).filter(({ giveUp }) => giveUp)),
    screens: screenNames(state.pinned.gate),
    refuseCommand: commandRefuser(session.root, state),
    refusePath: pathRefuser(session),
  };
}
