import type { Session } from "../session/journal/session-files.ts";
import { type SessionView, viewOfConversation } from "../session/journal/view.ts";
import { findRepoRoot } from "../store/layout.ts";
import type { Payload } from "./payload.ts";
import { readSoundViews } from "./sound-views.ts";

/** A session that a conversation is held to. */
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
  const views = readSoundViews(root);
  const view = pick(views);
  return { root, inRepo: true, views, bound: view && { session: { root, id: view.id }, view } };
}

/** For an editor's own bookkeeping, which must not keep a call from reaching the guard. The handlers report the fault. */
export function findBoundIfReadable(payload: Payload): BoundSession | undefined {
  try {
    return findHookContext(payload).bound;
  } catch {
    return undefined;
  }
}

/** The payload's folder follows `cd`, so the session is looked for there and in the project's own folder. */
export function findHookContext({ cwd, conversation }: Payload): HookContext {
  const { CLAUDE_PROJECT_DIR, WAVEGATE_ROOT, WAVEGATE_SESSION } = process.env;
  // A headless driver names the session of each agent process that it starts.
  if (WAVEGATE_ROOT && WAVEGATE_SESSION) {
    return contextIn(WAVEGATE_ROOT, (views) => views.find(({ id }) => id === WAVEGATE_SESSION));
  }

  const folders = new Set([CLAUDE_PROJECT_DIR || cwd, cwd]);
  const roots = new Set([...folders].flatMap((folder) => findRepoRoot(folder) ?? []));
  const settings = [...roots].map((root) =>
    contextIn(root, (views) => viewOfConversation(views, conversation)),
  );

  return (
    settings.find(({ bound }) => bound) ??
    settings[0] ?? { root: CLAUDE_PROJECT_DIR || cwd, inRepo: false, views: [], bound: undefined }
  );
}
