import { randomBytes } from "node:crypto";
import { basename, join } from "node:path";
import type { LoadedConfig } from "../../config/load-config.ts";
import type { SessionType } from "../../config/session-config.ts";
import type { Pinned, SessionEvent } from "../../engine/events.ts";
import { planFromRepo } from "../../gate/plan-from-repo.ts";
import { dirtyPaths, pathsNamedByIgnoreRules } from "../../git/entries.ts";
import { git, gitIfAny } from "../../git/git.ts";
import { currentBranch } from "../../git/refs.ts";
import { snapshotTree } from "../../git/snapshot.ts";
import { loadGuardPolicy } from "../../guard/policy.ts";
import { listIfPresent } from "../../store/files.ts";
import { ensureStateDir, isRecordPath } from "../../store/layout.ts";
import { readExtensions } from "../extensions/read-extensions.ts";
import { appendEvents } from "../journal/append.ts";
import { recordEvents } from "../journal/journal.ts";
import type { Session } from "../journal/session-files.ts";
import { saveSnapshot } from "../snapshots/snapshots.ts";
import { pruneState } from "./prune.ts";

/** As in 20260301-091500-3fa2. Ids sort by time, and two sessions in one second still differ. */
function newSessionId(): string {
  const stamp = new Date().toISOString().replace(/\D/g, "");
  return `${stamp.slice(0, 8)}-${stamp.slice(8, 14)}-${randomBytes(2).toString("hex")}`;
}

/** The configuration and the state of the tree as they are now, with the checks of `cwd`. */
export async function pinProject(
  root: string,
  config: LoadedConfig,
  sessionType: SessionType,
  cwd: string,
): Promise<Pinned> {
  const gate = planFromRepo(root, config, cwd);
  const extensions = readExtensions(root);
  ensureStateDir(root);

  const [head, branch, tree, userFiles, ignored, ignoreCase] = await Promise.all([
    git(root, ["rev-parse", "HEAD"]),
    currentBranch(root),
    snapshotTree(root),
    dirtyPaths(root),
    pathsNamedByIgnoreRules(root),
    gitIfAny(root, ["config", "--type=bool", "core.ignorecase"]),
  ]);

  return {
    id: newSessionId(),
    sessionType,
    branch: branch ?? null,
    head,
    tree,
    userFiles,
    ignored: ignored.filter((path) => !isRecordPath(path)),
    ignoreCase: ignoreCase === "true",
    config: config.values,
    gate,
    extensions,
    policy: loadGuardPolicy(root),
    projectAgents: listIfPresent(join(root, ".claude", "agents")).map((file) =>
      basename(file, ".md"),
    ),
  };
}

/** Begins a journal. The `first` events are written in one go with its start. */
export async function beginJournal(
  root: string,
  pinned: Pinned,
  conversation: string | null,
  first: SessionEvent[] = [],
): Promise<Session> {
  const session = { root, id: pinned.id };
  appendEvents(session, [{ type: "started", pinned, conversation }, ...first]);
  await Promise.all([
    saveSnapshot(root, session.id, "session-start", pinned.tree),
    pruneState(root),
  ]);

  // Recording no events still publishes the session's view, which is what makes it open.
  await recordEvents(session);
  return session;
}

/** Records the configuration and the state of the tree as they are now, in a new journal. */
export async function openSession(
  root: string,
  config: LoadedConfig,
  sessionType: SessionType,
  conversation: string | null,
  cwd = root,
): Promise<Session> {
  return beginJournal(root, await pinProject(root, config, sessionType, cwd), conversation);
}
