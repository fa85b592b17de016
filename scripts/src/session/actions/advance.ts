import { statSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { dueChore } from "../../engine/decide.ts";
import type { Move } from "../../engine/decision.ts";
import { currentHost, spellCommands } from "../../engine/host.ts";
import { hasEnded } from "../../engine/phase.ts";
import type { SessionState } from "../../engine/state.ts";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { withOutlook } from "../close/outlook.ts";
import { forgetSession } from "../journal/forget.ts";
import { withJournal } from "../journal/journal.ts";
import { journalFile, type Session } from "../journal/session-files.ts";
import { present } from "../steps/present.ts";
import type { Step } from "../steps/step.ts";
import { type Supervisor, superviseWorker } from "../worker/start-worker.ts";
import { dispatch } from "./dispatch.ts";
import { hostChange } from "./follow-host.ts";

/** The host kills a shell command after two minutes, so a command has to answer before that. */
const CALL_LIMIT_MS = 90_000;
const POLL_MS = 15;
const STILL_RUNNING =
  "wavegate: in this sandbox the checks end with the command, so it waits for them. " +
  "If it is stopped first, run it again in the background, or with a longer timeout.\n";

export interface StepResult {
  step: Step;
  /** A close was refused, because a check failed. */
  refused: boolean;
}

interface Poll {
  state: SessionState;
  move: Move;
  unseen: SessionState["unseen"];
  journalSize: number;
}

/** The time by which a command that starts now has to answer. */
export function callDeadline(): number {
  const seconds = Number(process.env.WAVEGATE_WAIT_SECONDS || Number.NaN);
  return Date.now() + (seconds >= 0 ? seconds * 1000 : CALL_LIMIT_MS);
}

/** Finds the move that is due, and prepares the tasks if it is a dispatch. */
function poll(session: Session): Promise<Poll> {
  return withJournal(session, async (journal) => {
    const { state } = journal;
    journal.record(...hostChange(state));
    let move = journal.settle();

    const { unseen } = state;
    if (unseen) journal.record({ type: "outcome-seen" });

    if (move.action === "dispatch" && !unseen?.error) {
      await dispatch(session, journal, move);
      // The dispatch may have stopped to ask about stray changes.
      if (state.question?.topic.kind === "strays") move = journal.settle();
    }
    return { state, move, unseen, journalSize: statSync(journalFile(session)).size };
  });
}

/** Waits until the journal grows, the worker ends or the deadline passes. */
async function waitForWorker(
  session: Session,
  size: number,
  worker: Supervisor,
  deadline: number,
): Promise<void> {
  do await sleep(POLL_MS);
  while (
    Date.now() < deadline &&
    worker.isWorking() &&
    statSync(journalFile(session)).size === size
  );
}

/** Holds the command open past its deadline, or the check would start again with every call. */
async function outwaitWorker(worker: Supervisor, deadline: number): Promise<void> {
  while (worker.needsCall() && Date.now() < deadline) await sleep(POLL_MS);
  if (worker.needsCall()) process.stderr.write(STILL_RUNNING);
  while (worker.needsCall()) await sleep(POLL_MS);
}

/**
 * Does all deterministic work that is due, and returns the one step that follows. Safe to repeat.
 */
export async function advance(session: Session, deadline = callDeadline()): Promise<StepResult> {
  const worker = superviseWorker(session);
  for (;;) {
    const { state, move, unseen, journalSize } = await poll(session);
    if (unseen?.error) {
      throw new WavegateError(unseen.error.code, unseen.error.message, unseen.error);
    }

    // A worker that ends with the command is started only when the caller has nothing else to do.
    const isIdle =
      move.action === "wait" && move.on !== "user" && (move.on === "checks" || !unseen);
    if (dueChore(state, move) && (worker.outlivesCall || isIdle)) worker.ensure();
    if (isIdle && worker.needsCall()) {
      await outwaitWorker(worker, deadline);
      continue;
    }

    if (move.action === "wait" && move.on === "checks" && Date.now() < deadline) {
      await waitForWorker(session, journalSize, worker, deadline);
      continue;
    }

    const step = await withOutlook(session, state, present(session, state, move));
    if (hasEnded(state) && !state.pinned.config.persistence) {
      while (worker.isWorking() && Date.now() < deadline) await sleep(POLL_MS);
      forgetSession(session);
    }

    return {
      step: { ...step, say: spellCommands(step.say, currentHost()) },
      refused: unseen !== null,
    };
  }
}
