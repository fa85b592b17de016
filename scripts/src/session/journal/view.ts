import { join } from "node:path";
import type { SessionConfig } from "../../config/session-config.ts";
import type { GuardPolicy } from "../../guard/types.ts";
import type { CompiledScope } from "../../scope/in-scope.ts";
import { listIfPresent } from "../../store/files.ts";
import { readRecord } from "../../store/json-lines.ts";
import { openDir } from "./session-files.ts";

export const VIEW_VERSION = 1;

export interface ActiveTask {
  id: string;
  isReview: boolean;
  /** The worktree made for it, where it is isolated. */
  worktree: string | null;
  paths: string[];
  scope: CompiledScope;
  byCoordinator: boolean;
  git: boolean;
  /** The commands that the user approved for it. */
  commands?: string[];
  model?: string;
}

/**
 * What the PreToolUse hook needs to know of an open session. It is computed in advance, so that the
 * hook never has to read the journal.
 */
export interface SessionView {
  id: string;
  conversation: string | null;
  paused: boolean;
  /** The host has no subagents, so the coordinator does the tasks. */
  solo: boolean;
  plannedAt: string | null;
  /** When the open question was asked; null if there is none. */
  askedAt: string | null;
  enforcement: SessionConfig["enforcement"];
  gates: SessionConfig["enforcement-gates"];
  allowDestructive: boolean;
  /** null where only a lack of progress stops an agent. */
  turnBudget: number | null;
  /** The names of folders that hold regenerable output, which belongs to no task. */
  outputFolders: string[];
  policy: GuardPolicy;
  active: ActiveTask[];
  /** The paths of its whole plan, which no other session may take. */
  held: string[];
  /** The paths that no task may take beyond its own: other tasks', and the user's. */
  reserved?: string[];
}

/** The open sessions of a repository, oldest first. */
export function readViews(root: string): SessionView[] {
  return listIfPresent(openDir(root))
    .filter((name) => name.endsWith(".jsonl"))
    .sort()
    .map((name) => readRecord<SessionView>(join(openDir(root), name), VIEW_VERSION))
    .filter((view) => view !== undefined);
}

/**
 * The session whose rules apply to a host conversation: its own, or else one that a script started
 * and no conversation has resumed yet.
 */
export function viewOfConversation(
  views: readonly SessionView[],
  conversation: string,
): SessionView | undefined {
  return (
    views.findLast((view) => view.conversation === conversation) ??
    views.findLast((view) => !view.conversation)
  );
}

/** The paths that the repository's other sessions hold, by session. */
export function heldByOthers(root: string, id: string): { id: string; held: string[] }[] {
  return readViews(root).filter((view) => view.id !== id && view.held.length > 0);
}
