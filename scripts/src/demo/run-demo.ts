import { setTimeout as sleep } from "node:timers/promises";
import { parse } from "yaml";
import { wavegateCommand } from "../process/wavegate-command.ts";
import { advance } from "../session/actions/advance.ts";
import { answer } from "../session/actions/answer.ts";
import { close } from "../session/actions/close.ts";
import { go } from "../session/actions/go.ts";
import { start } from "../session/actions/start.ts";
import { submitPlan } from "../session/actions/submit-plan.ts";
import { readEntries } from "../session/journal/entries.ts";
import type { Session } from "../session/journal/session-files.ts";
import { narrate, type ProgressEvent } from "../session/steps/narrate.ts";
import type { Launch, Step } from "../session/steps/step.ts";
import type { Summary } from "../session/steps/summary.ts";
import {
  CONVERSATION,
  createDemoProject,
  type DemoProject,
  demoFailure,
  readDemoFile,
} from "./demo-project.ts";
import { type AgentScript, playAgent } from "./scripted-agent.ts";

export const SCRIPTED =
  "The agents and the user's answers are scripted: no model is called. The engine, git, the gate and the hook are real.";
const POLL_MS = 80;

/** Is told of the demo's progress while it runs. */
export interface DemoObserver {
  /** How long a scripted agent takes for each `beats` of its script. */
  beatMs: number;
  step(step: Step): void;
  happened(event: ProgressEvent): void;
}

export interface Demo {
  scripted: true;
  say: string;
  repo: string;
  session: string;
  /** Read from the session's journal, not from the script. */
  happenings: ProgressEvent[];
  summary: Summary;
  /** The command that opens this session in the dashboard. */
  dashboard: string;
}

/** Does what the coordinator does: the one thing that each step says, until the session is done. */
async function coordinate(
  project: DemoProject,
  session: Session,
  first: Step,
  show: (step: Step) => void,
  beatMs: number,
): Promise<Summary> {
  const scripts: Record<string, AgentScript[]> = parse(readDemoFile("agents.yaml"));

  const play = async (launch: Launch): Promise<void> => {
    const script = scripts[launch.id]?.shift();
    if (!script) {
      throw demoFailure(
        project,
        `the engine asked for ${launch.id}, and the script has no part left for it.`,
      );
    }

    await playAgent(project, session, launch, script, beatMs);
  };

  const follow = async (step: Step): Promise<Step> => {
    if (step.action === "wait" && step.on !== "checks") throw demoFailure(project, step.say);

    if (step.action === "dispatch") await Promise.all(step.tasks.map(play));
    else await sleep(2 * beatMs);

    switch (step.action) {
      case "plan":
        return submitPlan(session, readDemoFile("plan.yaml"), "plan.yaml");
      case "await-approval":
        return (await go(session, CONVERSATION)).step;
      case "ask":
        return (await answer(session, step.question.id, step.question.recommended)).step;
      case "close": {
        const request = { message: null, push: false, pullRequest: null };
        return (await close(session, request, CONVERSATION)).step;
      }
      default:
        return (await advance(session)).step;
    }
  };

  let step = first;
  while (step.action !== "done") {
    show(step);
    step = await follow(step);
  }

  return step.summary;
}

/** Runs a whole session in a new repository, which is left in place to be looked at. */
export async function runDemo(observer?: DemoObserver): Promise<Demo> {
  const project = await createDemoProject();
  const first = await start(project.root, { type: "feature", conversation: CONVERSATION });
  const session = { root: project.root, id: first.session };
  const happenings: ProgressEvent[] = [];

  const catchUp = (): void => {
    for (const event of narrate(readEntries(session)).slice(happenings.length)) {
      happenings.push(event);
      observer?.happened(event);
    }
  };

  const show = (step: Step): void => {
    catchUp();
    observer?.step(step);
  };

  const polling = observer && setInterval(catchUp, POLL_MS);
  const summary = await coordinate(project, session, first, show, observer?.beatMs ?? 0).finally(
    () => clearInterval(polling),
  );
  catchUp();
  if (!summary.commit) throw demoFailure(project, "the session ended with no commit.");

  const dashboard = wavegateCommand("dashboard", project.root);
  return {
    scripted: true,
    say: SCRIPTED,
    repo: project.root,
    session: session.id,
    happenings,
    summary,
    dashboard,
  };
}
