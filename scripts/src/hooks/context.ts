import type { Session } from "../session/journal/session-files.ts";
import { type SessionView, viewOfConversation } from "../session/journal/view.ts";
import { findRepoRoot } from "../store/layout.ts";
import { readCheckedViews } from "./checked-views.ts";
import type { Payload } from "./payload.ts";

/** The session whose rules apply to a conversation. */
export interface BoundSession {
  session: Session;
  view: SessionView;
}

/** Where a hook call takes place. */
export interface HookContext {
  root: string;
  inRepo: boolean;
  /** Every open session of the repository. */
  views: SessionView[];
  bound: BoundSession | undefined;
}

function contextIn(
  root: string,
  pick: (views: SessionView[]) => SessionView | undefined,
): HookContext {
  const views = readCheckedViews(root);
  const view = pick(views);
  return { root, inRepo: true, views, bound: view && { session: { root, id: view.id }, view } };
}

/**
 * For an editor adapter's bookkeeping, where an error must not keep the call from reaching the
 * guard. The handlers meet the same error later and report it.
 */
export function findBoundIfReadable(payload: Payload): BoundSession | undefined {
  try {
    return findHookContext(payload).bound;
  } catch {
    return undefined;
  }
}

/**
 * Finds the repository and session of a hook call. The payload's `cwd` follows the agent's `cd`, so
 * both it and the project's folder are tried.
 */
export function findHookContext({ cwd, conversation }: Payload): HookContext {
  const { CLAUDE_PROJECT_DIR, WAVEGATE_ROOT, WAVEGATE_SESSION } = process.env;
  // A headless driver names the session of each agent process that it starts.
  if (WAVEGATE_ROOT && WAVEGATE_SESSION) {
    return contextIn(WAVEGATE_ROOT, (views) => views.find(({ id }) => id === WAVEGATE_SESSION));
  }

  const folders = new Set([CLAUDE_PROJECT_DIR || cwd, cwd]);
  const roots = new Set(
    [...folders].map((folder) => findRepoRoot(folder)).filter((root) => root !== undefined),
  );
  const contexts = [...roots].map((root) =>
    contextIn(root, (views) => viewOfConversation(views, conversation)),
  );

  return (
    contexts.find(({ bound }) => bound) ??
    contexts[0] ?? { root: CLAUDE_PROJECT_DIR || cwd, inRepo: false, views: [], bound: undefined }
  );
}
