import type { ExtensionPoint } from "../../engine/extension.ts";
import type { SessionState } from "../../engine/state.ts";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { pathForCheck } from "../../gate/command/check-path.ts";
import { runShell } from "../../process/run-shell.ts";
import { maskLog } from "../../secrets/mask-log.ts";
import { maskSecrets } from "../../secrets/mask-secrets.ts";
import { writeAtomic } from "../../store/files.ts";
import { oneLine } from "../../text/phrases.ts";
import { type Session, sessionPath } from "../journal/session-files.ts";

const INPUT_VERSION = 1;
const VETO_EXIT_CODE = 2;
const VETO_SHOWN = 2000;
const NOTE_SHOWN = 300;

interface Call {
  point: ExtensionPoint;
  /** What this point adds to the input. */
  facts: object;
  /** The hint to show after a veto; null where it is too late for one. */
  retry: string | null;
  deadline?: number;
}

const clipStart = (text: string, most: number): string =>
  text.length > most ? `…${text.slice(-most)}` : text;

/** Runs a point's commands in order and returns their notes. The first veto is thrown. */
export async function runExtensions(
  session: Session,
  state: SessionState,
  call: Call,
): Promise<string[]> {
  const { root, id } = session;
  const { point, facts, retry, deadline = Number.POSITIVE_INFINITY } = call;
  const { extensions = [], sessionType } = state.pinned;
  const about = { id, type: sessionType, goal: state.goal, branch: state.branch, root };
  const inputFile = sessionPath(session, "extensions", `${point}.txt`);
  writeAtomic(
    inputFile,
    `${JSON.stringify({ version: INPUT_VERSION, point, session: about, ...facts })}\n`,
  );

  const due = extensions.filter(({ on }) => on === point);
  const notes: string[] = [];

  for (const [at, { name, command, timeoutSeconds }] of due.entries()) {
    const subject = `The ${point} extension "${name}"`;
    const timeoutMs = Math.min(timeoutSeconds * 1000, deadline - Date.now());
    if (timeoutMs <= 0) {
      notes.push(`${subject} was not run, because those before it used up the time.`);
      continue;
    }

    const logFile = sessionPath(session, "extensions", `${point}-${at + 1}.log`);
    const env = { PATH: pathForCheck(root, root) };
    const { exitCode, timedOut, tail } = await runShell(command, {
      cwd: root,
      env,
      inputFile,
      logFile,
      timeoutMs,
    });
    await maskLog(logFile);
    if (exitCode === 0) continue;

    const output = (await maskSecrets(tail)).trim();
    if (exitCode === VETO_EXIT_CODE && retry !== null) {
      const reason = output ? `:\n${clipStart(output, VETO_SHOWN)}` : ", and gave no reason.";
      const message = `${subject} vetoed this${reason}`;
      throw new WavegateError("vetoed", message, { hint: retry, exitCode: 2 });
    }

    const ending = timedOut
      ? `timed out after ${Math.ceil(timeoutMs / 1000)} s`
      : `exited ${exitCode ?? "by a signal"}`;
    const detail = output ? `: ${clipStart(oneLine(output), NOTE_SHOWN)}` : ".";
    notes.push(`${subject} ${ending}${detail}`);
  }

  return notes;
}
