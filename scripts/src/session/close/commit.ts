import { existsSync } from "node:fs";
import { join } from "node:path";
import type { SessionEvent } from "../../engine/events.ts";
import { evidenceOfTasks } from "../../engine/evidence.ts";
import { closeOf, isClosing } from "../../engine/phase.ts";
import { entangledQuestion } from "../../engine/questions.ts";
import { acceptedChecks, tasksIn } from "../../engine/select.ts";
import type { SessionState } from "../../engine/state.ts";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { git, gitFields } from "../../git/git.ts";
import { freeGitLocks } from "../../git/locks.ts";
import { requireWorkableRepo } from "../../git/preconditions.ts";
import { currentBranch } from "../../git/refs.ts";
import { contentTree } from "../../git/snapshot.ts";
import { statePath } from "../../store/layout.ts";
import { withLock } from "../../store/lock.ts";
import { listSome } from "../../text/phrases.ts";
import { recordEvents, withJournal } from "../journal/journal.ts";
import type { Session } from "../journal/session-files.ts";
import { afterCommit } from "./after-commit.ts";
import { commitMessage } from "./commit-message.ts";
import { findOwnCommit, gitCommit } from "./git-commit.ts";
import { lateChanges } from "./late-changes.ts";
import { writeRecords } from "./records.ts";
import { undoRecords } from "./records-undo.ts";
import { awaitRunningCommit } from "./running-commit.ts";
import { type SessionChanges, sessionChanges } from "./session-changes.ts";
import { checkStandsAlone } from "./stands-alone.ts";
import { uncheckedFiles } from "./unchecked-files.ts";

const MAX_RERUNS = 2;

/** Has the checks run again because `files` changed after them, unless that keeps happening. */
function restartChecks(state: SessionState, files: string[]): SessionEvent[] {
  if ((closeOf(state)?.reruns ?? 0) < MAX_RERUNS) return [{ type: "tree-moved" }];
  throw new WavegateError(
    "tree-moving",
    `Files keep changing while they are checked: ${listSome(files)}.`,
    {
      hint: "Stop what writes them, such as a watcher, or have git ignore what a check writes. Then close again.",
      exitCode: 2,
    },
  );
}

/**
 * Records that the commit begins, after which a pause or an abandon is too late. Undefined where
 * one of those came first.
 */
function startCommit(session: Session, event: SessionEvent): Promise<SessionState | undefined> {
  return withJournal(session, ({ state, record }) => {
    if (!isClosing(state) || !state.checkpoint.inspection) return undefined;
    record(event);
    return state;
  });
}

async function undoCommitStart(session: Session): Promise<void> {
  undoRecords(session);
  await recordEvents(session, { type: "commit-undone" });
}

/** Writes the records and commits them with the work. Undefined where there is neither. */
async function makeCommit(
  session: Session,
  state: SessionState,
  parent: string,
  { files, entries, content, uncommitted }: SessionChanges,
): Promise<string | undefined> {
  const { root, id } = session;
  const hasWork = content !== (await contentTree(root, parent));

  const records = await writeRecords(session, state, files);
  if (!hasWork && records.paths.length === 0) return undefined;

  const gate = state.workWithheld ? null : state.checkpoint.gate;
  const trailer = {
    tree: content,
    gate,
    accepted: acceptedChecks(state, gate),
    uncommitted: uncommitted.length,
    evidence: evidenceOfTasks(tasksIn(state, "passed")),
  };
  const message = await commitMessage(root, state, {
    trailer,
    hasWork,
    closesIssues: !records.trackerInRepo,
  });
  await gitCommit(root, { parent, entries, records: records.paths, message });

  // Falls back to HEAD, because a commit-msg hook may have dropped the trailers.
  return (await findOwnCommit(root, id, parent)) ?? git(root, ["rev-parse", "HEAD"]);
}

/**
 * Has git see the ignored files that the user chose to commit, and says whether there were any. No
 * snapshot holds a file that is ignored and not in the index.
 */
async function unhideAdopted(root: string, { ownership }: SessionState): Promise<boolean> {
  const present = [...ownership.whole].filter((path) => existsSync(join(root, path)));
  if (present.length === 0) return false;

  const list = ["ls-files", "-z", "--others", "--ignored", "--exclude-standard"];
  const hidden = await gitFields(root, ["--literal-pathspecs", ...list, "--", ...present]);
  if (hidden.length === 0) return false;

  await git(root, ["--literal-pathspecs", "add", "--force", "--intent-to-add", "--", ...hidden]);
  return true;
}

async function commitCheckedWork(
  session: Session,
  checked: SessionState,
  branch: string | null,
): Promise<SessionEvent[]> {
  const { root, id } = session;
  await requireWorkableRepo(root);
  if (branch !== checked.checkpoint.inspection?.branch) return restartChecks(checked, ["HEAD"]);
  if (await unhideAdopted(root, checked)) return [{ type: "checks-reset" }];

  const parent = await git(root, ["rev-parse", "HEAD"]);
  const changes = await sessionChanges(root, checked, parent);
  const { entangled } = changes;
  const unchecked = checked.workWithheld ? [] : await uncheckedFiles(root, checked, changes);
  if (unchecked.length > 0) return restartChecks(checked, unchecked);
  if (entangled.length > 0) {
    return [{ type: "asked", question: entangledQuestion(checked, entangled) }];
  }

  const alone = await checkStandsAlone(session, checked, changes);
  if (alone.question) return [alone.question];

  const late = await lateChanges(root, checked, changes.now);
  const state = await startCommit(session, {
    type: "commit-started",
    parent,
    late,
    note: alone.note,
  });
  if (!state) return [];

  const commit = await makeCommit(session, state, parent, changes).catch(async (cause: unknown) => {
    // Git may fail after it has committed.
    const made = await findOwnCommit(root, id, parent);
    if (made) return made;
    await undoCommitStart(session);
    throw cause;
  });
  if (commit) return afterCommit(session, state, parent, commit);

  return [{ type: "committed", commit: { id: null, files: [], uncommitted: changes.uncommitted } }];
}

/** Makes the session's one commit, or finds it if an earlier attempt was killed after making it. */
export function commitSession(session: Session, state: SessionState): Promise<SessionEvent[]> {
  const { root, id } = session;
  return withLock(statePath(root, "locks", "commit"), async () => {
    await awaitRunningCommit(root);
    const branch = (await currentBranch(root)) ?? null;

    // A session that is already committing was interrupted, before or after git made the commit.
    const parent = state.phase.kind === "committing" ? state.phase.parent : undefined;
    const earlier = parent ? await findOwnCommit(root, id, parent) : undefined;
    if (parent && !earlier) await undoCommitStart(session);

    // The index has to be writable too. Left behind the commit, it would show that in reverse as
    // staged changes.
    await freeGitLocks(root, ["index", "HEAD", ...(branch ? [`refs/heads/${branch}`] : [])]);

    if (parent && earlier) return afterCommit(session, state, parent, earlier);
    return commitCheckedWork(session, state, branch);
  });
}
