import { rmSync } from "node:fs";
import type { Pinned, SessionEvent } from "../../engine/events.ts";
import { changedPaths } from "../../git/diff.ts";
import { currentBranch } from "../../git/refs.ts";
import { snapshotTree } from "../../git/snapshot.ts";
import type { Task } from "../../plan/types.ts";
import { maskSecrets } from "../../secrets/mask-secrets.ts";
import { clip, oneLine } from "../../text/phrases.ts";
import { beginJournal } from "../actions/open-session.ts";
import { NO_BASELINE } from "../chores/gates.ts";
import { type Session, sessionPath } from "../journal/session-files.ts";
import { clearSnapshots } from "../snapshots/snapshots.ts";
import type { QuickMark } from "./mark.ts";

const SUBJECT_LENGTH = 72;

/** The events of a session whose one task may write anywhere, and has been reported done. */
function workAsEvents(goal: string, tree: string): SessionEvent[] {
  const task: Task = {
    id: "quick",
    kind: "work",
    title: goal,
    role: "impl-core",
    issue: null,
    paths: ["**"],
    writes: ["**"],
    needs: [],
    brief: "",
    accept: [],
    agent: null,
    model: null,
    git: false,
  };
  const waves = [{ slot: 0, tasks: [task.id] }];

  return [
    // The real baseline is run only if a check fails.
    { type: "baseline-ended", run: NO_BASELINE },
    { type: "plan-submitted", goal, tasks: [task], waves, express: true, unapproved: [] },
    { type: "approved" },
    { type: "dispatched", tasks: [task.id], tree },
    { type: "reported", task: task.id, report: { status: "done", note: "", paths: [] } },
  ];
}

/**
 * Opens a session that checks what has changed since the mark, with the rules of that time.
 * Undefined if nothing has.
 */
export async function checkQuick(
  root: string,
  conversation: string | null,
  mark: QuickMark,
  message: string | null,
): Promise<Session | undefined> {
  const { commit, pinned: before } = mark;
  const [tree, branch = null] = await Promise.all([snapshotTree(root), currentBranch(root)]);
  // Switching branches changes files, but is no work to check.
  const since = branch === before.branch ? before.tree : "HEAD";
  if ((await changedPaths(root, since, tree)).length === 0) return undefined;

  const pinned: Pinned = {
    ...before,
    branch,
    config: { ...before.config, review: "off" },
    extensions: commit ? before.extensions : [],
    quick: { close: commit && { message, push: commit.push, pullRequest: null } },
  };
  const goal = clip(oneLine(await maskSecrets(mark.goal)), SUBJECT_LENGTH);
  return beginJournal(root, pinned, conversation, workAsEvents(goal, pinned.tree));
}

/** Removes an ended check that committed nothing, or each turn would push out a real session. */
export async function forgetCheck(session: Session): Promise<void> {
  await clearSnapshots(session.root, [session.id]);
  rmSync(sessionPath(session), { recursive: true, force: true, maxRetries: 3 });
}
