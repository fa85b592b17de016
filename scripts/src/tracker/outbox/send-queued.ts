import { setTimeout as sleep } from "node:timers/promises";
import { messageOf } from "../../errors/causes.ts";
import { type Release, tryLock } from "../../store/lock.ts";
import { applyWrite } from "../apply-write.ts";
import type { TimeBudget } from "../http/transport.ts";
import { TrackerError } from "../tracker-error.ts";
import type { Tracker } from "../types.ts";
import type { IssueRef, TrackerWrite } from "../write.ts";
import type { Outbox, OutboxEntry } from "./outbox.ts";

const MAX_TRIES = 3;

interface SendContext {
  outbox: Outbox;
  budget: TimeBudget;
  /** Whether each successful write restarts the time budget. */
  patient?: boolean;
  connect(budget: TimeBudget): Promise<Tracker>;
  template(): string | undefined;
}

const laneOf = (issue: IssueRef): string =>
  typeof issue === "number" ? `issue ${issue}` : `write ${issue.createdBy}`;

/**
 * A lane is the issue, branch or new item that a write concerns. When a write fails, later ones in
 * its lane wait, so that they keep their order. The first lane is the write's own. Any other is one
 * that it only depends on.
 */
function lanesOf(write: TrackerWrite): [string, ...string[]] {
  if (write.kind === "pull-request") return [`branch ${write.branch}`];
  if (!("issue" in write)) return [laneOf({ createdBy: write.key })];
  return "link" in write && write.link
    ? [laneOf(write.issue), laneOf(write.link)]
    : [laneOf(write.issue)];
}

/** Returns the error, or undefined if the write was made. */
async function tryOnce(
  entry: OutboxEntry,
  tracker: Tracker,
  { outbox, budget, template }: SendContext,
): Promise<TrackerError | undefined> {
  let sent = false;

  const beforeSend = (): void => {
    const now = Date.now();
    if (entry.settlesAt && entry.settlesAt > now) {
      throw new TrackerError("failing", "An earlier request for it may still arrive.", {
        notBefore: entry.settlesAt,
      });
    }

    sent = true;
    entry.firstSentAt ??= now;
    entry.settlesAt = now + 2 * budget.timeoutMs;
    outbox.save(entry);
  };

  const createdBy = (key: string): number | undefined => outbox.receipt(key)?.number ?? undefined;
  try {
    const context = { tracker, template, createdBy, firstSentAt: entry.firstSentAt, beforeSend };
    const applied = outbox.receipt(entry.write.key) ?? (await applyWrite(entry.write, context));
    outbox.finish(entry.write.key, applied);
    return undefined;
  } catch (cause) {
    const error =
      cause instanceof TrackerError ? cause : new TrackerError("failing", messageOf(cause));
    // The request failed for certain, so a retry need not wait for it.
    if (sent && !error.details.pending) entry.settlesAt = undefined;
    return error;
  }
}

async function tryWithRetries(
  entry: OutboxEntry,
  tracker: Tracker,
  run: SendContext,
): Promise<TrackerError | undefined> {
  const { budget } = run;
  for (let tries = 1; ; tries++) {
    const error = await tryOnce(entry, tracker, run);
    if (!error) return undefined;

    const isFinal = error.kind === "refused" || error.kind === "unauthorized";
    if (isFinal || tries === MAX_TRIES) return error;

    const next = error.details.notBefore ?? Date.now() + (budget.timeoutMs / 100) * tries ** 2;
    if (next >= budget.deadline) return error;
    // A timer may fire a millisecond early.
    await sleep(Math.max(next - Date.now(), 0) + 5);
  }
}

async function sendAll(entries: OutboxEntry[], run: SendContext): Promise<void> {
  const { outbox, budget } = run;
  const allowance = budget.deadline - Date.now();
  const blocked = new Map<string, TrackerError>();
  const tracker = await run
    .connect(budget)
    .catch((cause) => new TrackerError("unauthorized", messageOf(cause)));
  // Set once the whole service is unreachable, rate-limited or rejects the token.
  let outage: TrackerError | undefined;

  const attempt = async (entry: OutboxEntry): Promise<TrackerError | undefined> => {
    if (entry.target !== outbox.target) {
      return new TrackerError(
        "refused",
        `It was meant for ${entry.target}, and the remote is now ${outbox.target}.`,
      );
    }
    if (tracker instanceof TrackerError) return tracker;

    const blockers = lanesOf(entry.write).map((lane) => blocked.get(lane));
    return outage ?? blockers.find(Boolean) ?? tryWithRetries(entry, tracker, run);
  };

  for (const entry of entries) {
    const error = await attempt(entry);
    if (!error) {
      if (run.patient) budget.deadline = Date.now() + allowance;
      continue;
    }

    outbox.save({ ...entry, refused: error.kind === "refused", reason: error.message });
    if (error.kind === "failing") blocked.set(lanesOf(entry.write)[0], error);
    else if (error.kind !== "refused") outage = error;
  }
}

async function lockWithin({ outbox, budget }: SendContext): Promise<Release | undefined> {
  for (;;) {
    const release = await tryLock(outbox.lockFolder("sending"));
    if (release || Date.now() >= budget.deadline) return release;
    await sleep(25);
  }
}

/**
 * Sends what is queued, one write at a time, until the budget is spent. Returns the writes that
 * were due.
 */
export async function sendQueued(run: SendContext): Promise<TrackerWrite[]> {
  const queued = (): OutboxEntry[] => run.outbox.unsent().filter(({ refused }) => !refused);
  const due = queued().map(({ write }) => write);
  const release = due.length > 0 ? await lockWithin(run) : undefined;
  if (!release) return due;

  try {
    await sendAll(queued(), run);
    return due;
  } finally {
    await release();
  }
}
