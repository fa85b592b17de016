import { existsSync } from "node:fs";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { wavegateCommand } from "../../process/wavegate-command.ts";
import { findRepoRoot } from "../../store/layout.ts";
import { projectOf } from "../worktree-files.ts";
import { readEnded } from "./ended.ts";
import { fileNameFor, journalFile, type Session } from "./session-files.ts";
import { readViews, viewOfConversation } from "./view.ts";

/** The host conversation that this process was started from, if any. */
export function currentConversation(): string | null {
  const { CLAUDE_CODE_SESSION_ID, CODEX_SESSION_ID, CURSOR_CONVERSATION_ID } = process.env;
  return CLAUDE_CODE_SESSION_ID || CODEX_SESSION_ID || CURSOR_CONVERSATION_ID || null;
}

function noSession(message: string): WavegateError {
  return new WavegateError("no-session", message, {
    hint: `Start one with /wavegate:session, or run: ${wavegateCommand("session", "start")}`,
  });
}

/** The open session that a command means: this conversation's, else the only one. */
export function findOpenSession(root: string): Session | undefined {
  const views = readViews(root);
  const conversation = currentConversation();
  const own = conversation
    ? views.findLast((view) => view.conversation === conversation)
    : undefined;
  if (!own && views.length > 1) {
    throw new WavegateError(
      "several-sessions",
      `Several sessions are open: ${views.map(({ id }) => id).join(", ")}.`,
      { hint: "Name one with --session <id>." },
    );
  }

  const id = (own ?? views[0])?.id;
  return id === undefined ? undefined : { root, id };
}

/**
 * Like `findOpenSession`, but falls back to a session that has ended. A conversation that repeats
 * `close` means the session that it has closed, never one that another conversation has open.
 */
function latestSession(root: string): Session | undefined {
  const conversation = currentConversation();
  const ended = readEnded(root);
  const wantsEnded = conversation && !viewOfConversation(readViews(root), conversation);
  const own = wantsEnded
    ? ended.findLast((entry) => entry.conversation === conversation)
    : undefined;

  const id = (own ?? findOpenSession(root) ?? ended.at(-1))?.id;
  return id !== undefined && existsSync(journalFile({ root, id })) ? { root, id } : undefined;
}

/**
 * The session that a command means: the one that `id` names, or else the open one. `orEnded` falls
 * back to the last that ended, so that a repeated `close` or `next` gives the same answer.
 */
export function requireSession(
  cwd: string,
  { id, orEnded = false }: { id?: string; orEnded?: boolean },
): Session {
  const found = findRepoRoot(cwd);
  const root = found && projectOf(found);
  if (!root) {
    throw new WavegateError(
      "not-a-repo",
      `${cwd} is not in a git repository, so it has no session.`,
      { hint: "Change to your project, or run: git init" },
    );
  }
  if (id !== undefined) {
    if (id === fileNameFor(id) && existsSync(journalFile({ root, id }))) return { root, id };
    throw noSession(`This repository has no session "${id}".`);
  }

  const session = orEnded ? latestSession(root) : findOpenSession(root);
  if (!session) throw noSession("No session is open, so there is no plan.");
  return session;
}
