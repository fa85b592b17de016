import { isOn } from "../../config/switches.ts";
import { allTasks, isRevisable, isSettled } from "../../engine/select.ts";
import type { SessionState } from "../../engine/state.ts";
import type { Plan, Task } from "../../plan/types.ts";
import { couldOverlap } from "../../scope/overlap.ts";
import { clip, listSome } from "../../text/phrases.ts";
import type { Session } from "../journal/session-files.ts";
import { pathRefuser } from "../plan-rules.ts";
import {
  audiencesOf,
  type DocsAudience,
  holdsDocsFor,
  isDocsTask,
  needsDocs,
} from "./audiences.ts";

/** Housekeeping changes nothing that a reader would need to be told. */
export function wantsDocs({ pinned }: SessionState): boolean {
  return isOn(pinned.config["docs-orchestrator"]) && pinned.sessionType !== "housekeeping";
}

function briefFor({ name, wants }: DocsAudience, work: readonly Task[]): string {
  const changes = work.map(({ title, paths }) => `- ${title} (${listSome(paths, 5)})`).join("\n");
  return [
    `Bring the ${name} docs up to date with this session. These readers need to know ${wants}.`,
    `What was planned:\n${clip(changes, 4000)}`,
    "Read the code and `git diff HEAD` first, and describe only what is there: a task may have been set aside. Edit the page that covers a topic before you add one. Leave a Session Config section as it is.",
  ].join("\n\n");
}

/**
 * The dot keeps its id apart from any in a plan. Its `needs` are empty, so that one failed task
 * does not take the docs down with it.
 */
function docsTask(
  audience: DocsAudience,
  paths: string[],
  work: readonly Task[],
  state: SessionState,
): Task {
  const stem = `docs.${audience.name}`;
  const earlier = allTasks(state).filter(
    (entry) => `${entry.task.id}.`.startsWith(`${stem}.`) && !isRevisable(entry),
  );
  const replaces = earlier.filter(({ giveUp }) => giveUp).map(({ task }) => task.id);

  return {
    id: earlier.length === 0 ? stem : `${stem}.${earlier.length + 1}`,
    kind: "work",
    title: `Update the ${audience.name} docs`,
    role: "finalization",
    issue: null,
    paths,
    writes: paths,
    needs: [],
    ...(replaces.length > 0 && { replaces }),
    brief: briefFor(audience, work),
    accept: [
      {
        says: `The ${audience.name} docs describe what this session changed, and nothing that the code does not do`,
      },
    ],
    agent: "docs",
    model: null,
    git: false,
  };
}

/** The plan with a docs task for each audience that no task serves yet. */
export function withDocsTasks(session: Session, state: SessionState, plan: Plan): Plan {
  if (!wantsDocs(state)) return plan;

  const started = allTasks(state).filter((entry) => !isRevisable(entry));
  const fresh = plan.tasks.filter(({ id }) => !started.some(({ task }) => task.id === id));
  const kept = started.filter(({ giveUp }) => !giveUp);
  const work = [...kept.map(({ task }) => task), ...fresh].filter(needsDocs);
  if (work.length === 0) return plan;

  const plannedDocs = [
    ...kept.filter((entry) => !isSettled(entry)).map(({ task }) => task),
    ...fresh,
  ].filter(isDocsTask);
  const written = kept.flatMap(({ changed }) => changed);
  const isHeldElsewhere = pathRefuser(session);

  const added: Task[] = [];
  for (const audience of audiencesOf(session.root, state.pinned.config)) {
    const isServed =
      holdsDocsFor(audience, written) ||
      plannedDocs.some(({ paths }) => couldOverlap(paths, audience.paths));
    const paths = audience.paths.filter((path) => !isHeldElsewhere(path));
    if (!isServed && paths.length > 0) added.push(docsTask(audience, paths, work, state));
  }

  return { ...plan, tasks: [...plan.tasks, ...added] };
}
