// The checks ran on the working tree, which may hold more than the commit will.
import type { SessionEvent } from "../../engine/events.ts";
import { closeOf } from "../../engine/phase.ts";
import { carryOffer, makeQuestion } from "../../engine/questions.ts";
import { passedWriters, recheckedTasks, userFileMatcher } from "../../engine/select.ts";
import type { SessionState } from "../../engine/state.ts";
import { withNeeds } from "../../gate/select-checks.ts";
import { diffTrees } from "../../git/diff.ts";
import { overlayTree } from "../../git/trees.ts";
import { commandsOf, timeoutOf } from "../../plan/types.ts";
import { clip, listSome } from "../../text/phrases.ts";
import { ignoredWork } from "../copy/ignored-work.ts";
import type { PlannedCommand } from "../copy/run-judged.ts";
import { type CopyRun, runOnCopy } from "../copy/run-on-copy.ts";
import type { Session } from "../journal/session-files.ts";
import type { SessionChanges } from "./session-changes.ts";

/** How many runs may go into finding out which files the commit needs. */
const MOST_TRIALS = 12;

/** The gate's checks and the acceptance commands that passed, each after those that it needs. */
function passedCommands(state: SessionState): PlannedCommand[] {
  const { checks } = state.pinned.gate;
  const ran = state.checkpoint.gate?.checks ?? [];
  const passed = checks.filter(({ name }) =>
    ran.some((result) => result.name === name && result.status === "pass"),
  );
  const needed = withNeeds(
    passed,
    passed.filter(({ required }) => required !== false),
  );
  const depth = (check: (typeof checks)[number]): number => withNeeds(checks, [check]).size;

  const gate = [...needed]
    .sort((a, b) => depth(a) - depth(b))
    .flatMap(({ command, cwd, kind, timeoutSeconds, env }) =>
      command ? { command, cwd, kind, timeoutSeconds, env } : [],
    );
  const acceptance = recheckedTasks(state)
    .filter(({ task }) => !task.git)
    .flatMap(({ task }) =>
      commandsOf(task).map((command) => ({
        command,
        cwd: ".",
        timeoutSeconds: timeoutOf(task, command),
      })),
    );

  const all: PlannedCommand[] = [...gate, ...acceptance];
  return all.filter(
    ({ command, cwd }, at) =>
      all.findIndex((other) => other.command === command && other.cwd === cwd) === at,
  );
}

/** A smallest part of `files` that passes, found by halving. `files` as a whole is known to. */
async function fewestNeeded(
  files: string[],
  passesWith: (files: string[]) => Promise<boolean>,
): Promise<string[]> {
  let trials = 0;
  const isEnough = async (some: string[]): Promise<boolean> =>
    trials++ < MOST_TRIALS && passesWith(some);

  async function narrow(kept: string[], open: string[]): Promise<string[]> {
    if (open.length <= 1) return open;
    const [first, second] = [open.slice(0, open.length >> 1), open.slice(open.length >> 1)];
    if (await isEnough([...kept, ...first])) return narrow(kept, first);

    const late = await narrow([...kept, ...first], second);
    if (await isEnough([...kept, ...late])) return late;
    return [...(await narrow([...kept, ...late], first)), ...late];
  }
  return narrow([], files);
}

function missingFilesQuestion(
  state: SessionState,
  { command, tail, log }: PlannedCommand & CopyRun,
  { missing, ignored }: { missing: string[]; ignored: string[] },
): SessionEvent {
  const isUsers = (path: string): boolean =>
    userFileMatcher(state)(path) && !state.ownership.strayed.has(path);
  const why = (path: string): string => {
    if (ignored.includes(path)) return "git ignores it";
    return isUsers(path) ? "your uncommitted work" : "a change that was left out";
  };

  const names = listSome(
    missing.map((path) => `${path} (${why(path)})`),
    20,
  );
  const problem = `A clean checkout of the commit would fail "${clip(command, 200)}", since it lacks ${names}.`;
  const failure = `${problem} Make the work do without that.\n${tail.slice(-3000)}\nFull output: ${log}`;
  const refusedClose = closeOf(state)?.request ?? null;

  const include = `Commit ${listSome(missing)} too, whole`;
  const carry = carryOffer([], refusedClose);
  // What is the user's own is never committed on a recommendation.
  const isOurs = !missing.some((path) => isUsers(path) || state.ownership.whole.has(path));
  const question = makeQuestion(
    state,
    { kind: "red", cause: "gate", offenders: [], failure, refusedClose, missing },
    `${problem} Nothing was committed.`,
    {
      ...(isOurs ? { include, carry } : { carry, include }),
      repair: passedWriters(state).length > 0 && "Have an agent make the work do without that",
      recheck: "Check again: I have fixed it",
    },
  );
  return { type: "asked", question };
}

export interface AloneCheck {
  /** Set if the commit must not be made. */
  question?: SessionEvent;
  /** Says what could not be checked. */
  note?: string;
}

/** Runs the checks on the commit's own tree, if that is not what they have run on. */
export async function checkStandsAlone(
  session: Session,
  state: SessionState,
  { content, now, entries }: SessionChanges,
): Promise<AloneCheck> {
  if (state.workWithheld) return {};

  const { root } = session;
  const tasks = passedWriters(state).map(({ task }) => task);
  const [left, ignored] = await Promise.all([
    diffTrees(root, content, now),
    ignoredWork(root, state, tasks),
  ]);
  if (left.length + ignored.length === 0 || entries.size + ignored.length === 0) return {};

  const commands = passedCommands(state);
  const runs = await runOnCopy(session, {
    tree: content,
    commands,
    without: ignored,
    control: { tree: now },
  });
  const outcomes = commands.flatMap((planned, at) => (runs[at] ? { ...planned, ...runs[at] } : []));
  const redAt = outcomes.findIndex(({ outcome }) => outcome === "failed");
  const red = outcomes[redAt];

  if (!red) {
    const unknown = outcomes.find(({ why, ranNoTests }) => why && !ranNoTests);
    return {
      note:
        unknown &&
        `The commit could not be checked by itself with "${clip(unknown.command, 200)}". ${unknown.why}`,
    };
  }

  const passesWith = async (files: string[]): Promise<boolean> => {
    const added = left.filter(({ path }) => files.includes(path));
    const trial = await runOnCopy(session, {
      tree: await overlayTree(
        root,
        content,
        new Map(added.map(({ path, after }) => [path, after])),
      ),
      commands: commands.slice(0, redAt + 1),
      without: ignored.filter((path) => !files.includes(path)),
      control: { tree: now },
    });
    return trial[redAt]?.passed === true;
  };

  // Files that the failure speaks of come first, which shortens the search.
  const isNamed = (path: string): number =>
    Number(red.tail.includes(path.replace(/^.*\/|\.\w+$/g, "")));
  const suspects = [...ignored, ...left.map(({ path }) => path)].sort(
    (a, b) => isNamed(b) - isNamed(a),
  );
  const missing = await fewestNeeded(suspects, passesWith);
  return { question: missingFilesQuestion(state, red, { missing, ignored }) };
}
