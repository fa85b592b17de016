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
}

/** What the per-tool-call hook needs to know of an open session, worked out ahead so that it never reads the journal. */
export interface SessionView {
  id: string;
  conversation: string | null;
  paused: boolean;
  /** The coordinator does the tasks, for want of subagents. */
  solo: boolean;
  plannedAt: string | null;
  /** When the question that can now be answered was raised. */
  askedAt: string | null;
  enforcement: SessionConfig["enforcement"];
  gates: SessionConfig["enforcement-gates"];
  allowDestructive: boolean;
  turnBudget: number;
  /** Folder names that hold regenerable output, which is nobody's. */
  outputFolders: string[];
  policy: GuardPolicy;
  active: ActiveTask[];
  /** The paths of its whole plan, which no other session may take. */
  held: string[];
}

/** The open sessions of a repository, oldest first. */
export function readViews(root: string): SessionView[] {
  return listIfPresent(openDir(root))
    .filter((name) => name.endsWith(".jsonl"))
    .sort()
    .flatMap((name) => readRecord<SessionView>(join(openDir(root), name), VIEW_VERSION) ?? []);
}

/** The session that a host conversation is held to. One that a script started belongs to whoever takes it up. */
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
