import { setTimeout as sleep } from "node:timers/promises";
import { parse } from "yaml";
import { ownCommand } from "../process/own-command.ts";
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
import { type AgentScript, playAgent } from "./scripted-agent.ts";
import { CONVERSATION, type DemoProject, demoFailure, readDemoFile, setStage } from "./stage.ts";

export const SCRIPTED =
  "The agents and the user's answers are scripted: no model is called. The engine, git, the gate and the hook are real.";
const LOOK_MS = 80;

/** Someone who follows the demo as it runs. */
export interface DemoObserver {
  /** How long a scripted agent takes for one beat of its part. */
  beatMs: number;
  step(step: Step): void;
  happened(happening: ProgressEvent): void;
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
  stage: DemoProject,
  session: Session,
  first: Step,
  show: (step: Step) => void,
  beatMs: number,
): Promise<Summary> {
  const parts: Record<string, AgentScript[]> = parse(readDemoFile("agents.yaml"));

  const play = async (launch: Launch): Promise<void> => {
    const part = parts[launch.id]?.shift();
    if (!part) {
      throw demoFailure(
        stage,
        `the engine asked for ${launch.id}, and the script has no part left for it.`,
      );
    }

    await playAgent(stage, session, launch, part, beatMs);
  };

  const follow = async (step: Step): Promise<Step> => {
    if (step.action === "wait" && step.on !== "checks") throw demoFailure(stage, step.say);

    await (step.action === "dispatch" ? Promise.all(step.tasks.map(play)) : sleep(2 * beatMs));
    switch (step.action) {
      case "plan":
        return submitPlan(session, readDemoFile("plan.yaml"), "plan.yaml");
      case "await-approval":
        return (await go(session, CONVERSATION)).step;
      case "ask":
        return (await answer(session, step.question.id, step.question.recommended)).step;
      case "close":
        return (
          await close(session, { message: null, push: false, pullRequest: null }, CONVERSATION)
        ).step;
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
export async function runDemo(audience?: DemoObserver): Promise<Demo> {
  const stage = await setStage();
  const first = await start(stage.root, { type: "feature", conversation: CONVERSATION });
  const session = { root: stage.root, id: first.session };
  const happenings: ProgressEvent[] = [];

  const catchUp = (): void => {
    for (const happening of narrate(readEntries(session)).slice(happenings.length)) {
      happenings.push(happening);
      audience?.happened(happening);
    }
  };

  const show = (step: Step): void => {
    catchUp();
    audience?.step(step);
  };

  const looking = audience && setInterval(catchUp, LOOK_MS);
  const summary = await coordinate(stage, session, first, show, audience?.beatMs ?? 0).finally(() =>
    clearInterval(looking),
  );
  catchUp();
  if (!summary.commit) throw demoFailure(stage, "the session ended with no commit.");

  const dashboard = ownCommand("dashboard", stage.root);
  return {
    scripted: true,
    say: SCRIPTED,
    repo: stage.root,
    session: session.id,
    happenings,
    summary,
    dashboard,
  };
}
