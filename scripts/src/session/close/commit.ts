import type { SessionEvent } from "../../engine/events.ts";
import { closeOf, hasEnded } from "../../engine/phase.ts";
import { entangledQuestion } from "../../engine/questions.ts";
import { acceptedChecks } from "../../engine/select.ts";
import type { SessionState } from "../../engine/state.ts";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { git } from "../../git/git.ts";
import { requireWorkableRepo } from "../../git/preconditions.ts";
import { currentBranch } from "../../git/refs.ts";
import { contentTree } from "../../git/snapshot.ts";
import { freeGitLocks } from "../../git/stale-locks.ts";
import { statePath } from "../../store/layout.ts";
import { withLock } from "../../store/lock.ts";
import { listSome } from "../../text/phrases.ts";
import { recordEvents, withJournal } from "../journal/journal.ts";
import type { Session } from "../journal/session-files.ts";
import { afterCommit } from "./after-commit.ts";
import { commitMessage } from "./commit-message.ts";
import { findOwnCommit, gitCommit } from "./git-commit.ts";
import { writeRecords } from "./records.ts";
import { undoRecords } from "./records-undo.ts";
import { awaitRunningCommit } from "./running-commit.ts";
import { type Share, sessionShare } from "./session-entries.ts";
import { uncheckedFiles } from "./unchecked-files.ts";

const MOVES_ALLOWED = 2;

function checkAgain(state: SessionState, files: string[]): SessionEvent[] {
  if ((closeOf(state)?.moves ?? 0) < MOVES_ALLOWED) return [{ type: "tree-moved" }];
  throw new WavegateError(
    "tree-moving",
    `Files keep changing while they are checked: ${listSome(files)}.`,
    {
      hint: "Stop what writes them, such as a watcher, or have git ignore what a check writes. Then close again.",
      exitCode: 2,
    },
  );
}

/** The point after which a pause or an abandon is too late. Undefined where one came first. */
function startCommit(session: Session, parent: string): Promise<SessionState | undefined> {
  return withJournal(session, ({ state, record }) => {
    if (hasEnded(state) || !closeOf(state) || !state.checkpoint.inspection) return undefined;
    record({ type: "commit-started", parent });
    return state;
  });
}

async function takeBack(session: Session): Promise<void> {
  undoRecords(session);
  await recordEvents(session, { type: "commit-undone" });
}

/** Writes the records and commits them with the work. Undefined where there is neither. */
async function makeCommit(
  session: Session,
  state: SessionState,
  parent: string,
  { files, entries, content, uncommitted }: Share,
): Promise<string | undefined> {
  const { root, id } = session;
  const hasWork = content !== (await contentTree(root, parent));
  const records = await writeRecords(session, state, files);
  if (!hasWork && records.paths.length === 0) return undefined;

  const gate = state.workWithheld ? null : state.checkpoint.gate;
  const stamp = {
    tree: content,
    gate,
    accepted: acceptedChecks(state, gate),
    uncommitted: uncommitted.length,
  };

  const message = commitMessage(state, { stamp, hasWork, closesIssues: !records.trackerInRepo });
  await gitCommit(root, { parent, entries, records: records.paths, message });
  // A commit-msg hook may have dropped the trailers.
  return (await findOwnCommit(root, id, parent)) ?? git(root, ["rev-parse", "HEAD"]);
}

async function commitAfresh(
  session: Session,
  checked: SessionState,
  branch: string | null,
): Promise<SessionEvent[]> {
  const { root, id } = session;
  await requireWorkableRepo(root);
  if (branch !== checked.checkpoint.inspection?.branch) return checkAgain(checked, ["HEAD"]);

  const parent = await git(root, ["rev-parse", "HEAD"]);
  const share = await sessionShare(root, checked, parent);
  const { entangled } = share;
  const unchecked = checked.workWithheld ? [] : await uncheckedFiles(root, checked, share);
  if (unchecked.length > 0) return checkAgain(checked, unchecked);
  if (entangled.length > 0) {
    return [{ type: "asked", question: entangledQuestion(checked, entangled) }];
  }

  const state = await startCommit(session, parent);
  if (!state) return [];

  const commit = await makeCommit(session, state, parent, share).catch(async (cause: unknown) => {
    // Git may fail after it has committed.
    const made = await findOwnCommit(root, id, parent);
    if (made) return made;
    await takeBack(session);
    throw cause;
  });
  if (commit) return afterCommit(session, state, parent, commit);

  return [{ type: "committed", commit: { id: null, files: [], uncommitted: share.uncommitted } }];
}

/** Makes the session's one commit, or finds it where an earlier try was killed after making it. */
export function commitSession(session: Session, state: SessionState): Promise<SessionEvent[]> {
  const { root, id } = session;
  return withLock(statePath(root, "locks", "commit"), async () => {
    await awaitRunningCommit(root);
    const branch = (await currentBranch(root)) ?? null;
    const parent = state.phase.kind === "committing" ? state.phase.parent : undefined;
    const earlier = parent && (await findOwnCommit(root, id, parent));
    if (parent && !earlier) await takeBack(session);

    // The index too: a commit that it cannot follow would show as staged in reverse.
    await freeGitLocks(root, ["index", "HEAD", ...(branch ? [`refs/heads/${branch}`] : [])]);
    return parent && earlier
      ? afterCommit(session, state, parent, earlier)
      : commitAfresh(session, state, branch);
  });
}
