import { setTimeout as sleep } from "node:timers/promises";
import { readStatus, type SessionStatus } from "../../session/actions/status.ts";
import { findOpenSession } from "../../session/journal/find-session.ts";
import { journalFile, type Session } from "../../session/journal/session-files.ts";
import { projectOf } from "../../session/worktree-files.ts";
import { fileStamp } from "../../store/file-stamp.ts";
import { findProjectRoot } from "../../store/layout.ts";
import { colour, type Outcome } from "../output.ts";
import { IDLE, renderStatus } from "./render-status.ts";
import { openSessionOf, type SessionFlag } from "./session-option.ts";

const POLL_MS = 250;
const NO_SESSION = { session: null, status: "idle", say: IDLE };

type Show = (status: SessionStatus | undefined) => void;

const sessionOf = (flags: SessionFlag): Session | undefined =>
  flags.session ? openSessionOf(flags) : findOpenSession(projectOf(findProjectRoot(process.cwd())));

export function statusOnce(flags: SessionFlag): Outcome {
  const session = sessionOf(flags);
  if (!session) return { data: NO_SESSION, text: () => IDLE };
  const status = readStatus(session);
  return { data: status, text: () => renderStatus(status) };
}

function asJsonLines(): Show {
  let last = "";
  return (status) => {
    const line = `${JSON.stringify(status ?? NO_SESSION)}\n`;
    if (line !== last) process.stdout.write(line);
    last = line;
  };
}

async function inPlace(): Promise<Show> {
  const { createLogUpdate } = await import("log-update");
  const update = createLogUpdate(process.stdout, { showCursor: true });
  return (status) => {
    const text = status ? renderStatus(status, (process.stdout.rows || 24) - 3) : IDLE;
    update(hasEnded(status) ? text : `${text}\n${colour.dim("Watching. Ctrl+C stops.")}`);
  };
}

const hasEnded = (status: SessionStatus | undefined): boolean =>
  status?.status === "closed" || status?.status === "abandoned";

/**
 * Follows a session to its end, waiting first for one to start. The journal is read only when it
 * has changed.
 */
export async function watchStatus(flags: SessionFlag, asJson: boolean): Promise<void> {
  const show = asJson ? asJsonLines() : await inPlace();
  let hasReader = true;
  process.stdout.once("error", () => {
    hasReader = false;
  });

  let session: Session | undefined;
  let status: SessionStatus | undefined;
  let lastStamp = "";

  while (hasReader) {
    session ??= sessionOf(flags);
    const stamp = session ? fileStamp(journalFile(session)) : "";
    // With `persistence: false` the journal is deleted when the session ends.
    if (session && stamp === "") return show(undefined);

    if (session && stamp !== lastStamp) status = readStatus(session);
    lastStamp = stamp;
    show(status);
    if (hasEnded(status)) return;

    await sleep(POLL_MS);
  }
}
