import { WavegateError } from "../../errors/wavegate-error.ts";
import { changedPaths } from "../../git/diff.ts";
import { git } from "../../git/git.ts";
import { requireWorkableRepo } from "../../git/preconditions.ts";
import { contentTree, snapshotTree } from "../../git/snapshot.ts";
import { statePath } from "../../store/layout.ts";
import { withLock } from "../../store/lock.ts";
import { sortChanges } from "../chores/inspect.ts";
import type { SessionEvent } from "../engine/events.ts";
import { entangledQuestion } from "../engine/questions.ts";
import { acceptedChecks } from "../engine/select.ts";
import type { SessionState } from "../engine/state.ts";
import { recordEvents } from "../journal/journal.ts";
import type { Session } from "../journal/session-files.ts";
import { afterCommit } from "./after-commit.ts";
import { commitMessage } from "./commit-message.ts";
import { findOwnCommit, gitCommit } from "./git-commit.ts";
import { writeRecords } from "./records.ts";
import { sessionShare } from "./session-entries.ts";

const MOVES_ALLOWED = 2;

/** The session's files that are not, byte for byte, what the checks ran on. */
async function uncheckedFiles(
  root: string,
  { checkpoint }: SessionState,
  now: string,
  files: string[],
): Promise<string[]> {
  const { inspection, recheck, gate } = checkpoint;
  if (!inspection || !recheck) return files;
  const scanned = new Set(inspection.files);
  // A gate names no tree where something else, such as another session, wrote while it ran.
  const moved = new Set(await changedPaths(root, gate?.tree ?? recheck.tree, now));
  return [...new Set([...files, ...scanned])].filter((path) => moved.has(path) || !scanned.has(path));
}

async function checkAgain(session: Session, state: SessionState, files: string[]): Promise<SessionEvent[]> {
  if ((state.closing?.moves ?? 0) < MOVES_ALLOWED) return [{ type: "tree-moved" }];
  await recordEvents(session, { type: "commit-undone" });
  throw new WavegateError(
    "tree-moving",
    `Files keep changing while they are checked: ${files.slice(0, 10).join(", ")}.`,
    {
      hint: "Stop what writes them, such as a watcher or a check that rewrites files, then close again.",
      exitCode: 2,
    },
  );
}

async function commitAfresh(session: Session, state: SessionState): Promise<SessionEvent[]> {
  const { root, id } = session;
  await requireWorkableRepo(root);
  const [parent, now] = await Promise.all([git(root, ["rev-parse", "HEAD"]), snapshotTree(root)]);
  const { files } = await sortChanges(root, state, parent, now);
  const unchecked = state.workWithheld ? [] : await uncheckedFiles(root, state, now, files);
  if (unchecked.length > 0) return checkAgain(session, state, unchecked);
  const { entries, entangled, content, uncommitted } = await sessionShare(root, state, parent, now, files);
  if (entangled.length > 0)
    return [{ type: "commit-undone" }, { type: "asked", question: entangledQuestion(state, entangled) }];

  const hasWork = content !== (await contentTree(root, parent));
  const records = await writeRecords(root, state, files);
  if (!hasWork && records.paths.length === 0)
    return [{ type: "committed", commit: { id: null, files: [], uncommitted } }];
  const gate = state.workWithheld ? null : state.checkpoint.gate;
  const stamp = { tree: content, gate, accepted: acceptedChecks(state, gate), uncommitted: uncommitted.length };
  const message = commitMessage(state, { stamp, hasWork, closesIssues: !records.trackerInRepo });
  await recordEvents(session, { type: "commit-started", parent });
  const refusal = await gitCommit(root, { parent, entries, records: records.paths, message });
  // After a crash, the git of the earlier try may have got there first.
  const commit =
    (await findOwnCommit(root, id, parent)) ?? (refusal ? undefined : await git(root, ["rev-parse", "HEAD"]));
  if (!commit) {
    records.undo();
    await recordEvents(session, { type: "commit-undone" });
    throw refusal;
  }
  const events = await afterCommit(root, state, parent, commit);
  if (events.at(-1)?.type !== "committed") records.undo();
  return events;
}

/** Makes the session's one commit, or finds it where an earlier try was killed after making it. */
export function commitSession(session: Session, state: SessionState): Promise<SessionEvent[]> {
  const { root, id } = session;
  return withLock(statePath(root, "locks", "commit"), async () => {
    const parent = state.closing?.parent;
    const earlier = parent && (await findOwnCommit(root, id, parent));
    return parent && earlier ? afterCommit(root, state, parent, earlier) : commitAfresh(session, state);
  });
}
