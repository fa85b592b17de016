import { setTimeout as sleep } from "node:timers/promises";
import { messageOf } from "../../errors/causes.ts";
import { type Release, tryLock } from "../../store/lock.ts";
import { applyWrite } from "../apply-write.ts";
import type { TimeBudget } from "../http/transport.ts";
import { TrackerError } from "../tracker-error.ts";
import type { Tracker } from "../types.ts";
import type { IssueRef, TrackerWrite } from "../write.ts";
import type { Outbox, OutboxEntry } from "./outbox.ts";

const MOST_TRIES = 3;

interface Sending {
  outbox: Outbox;
  budget: TimeBudget;
  /** Each write that is made renews the budget. */
  patient?: boolean;
  connect(budget: TimeBudget): Promise<Tracker>;
  template(): string | undefined;
}

const laneOf = (issue: IssueRef): string =>
  typeof issue === "number" ? `issue ${issue}` : `write ${issue.createdBy}`;

/** Writes that share a lane keep their order. The first lane is the write's own; it only waits on the others. */
function lanesOf(write: TrackerWrite): [string, ...string[]] {
  if (write.kind === "pull-request") return [`branch ${write.branch}`];
  if (!("issue" in write)) return [laneOf({ createdBy: write.key })];
  return "link" in write && write.link
    ? [laneOf(write.issue), laneOf(write.link)]
    : [laneOf(write.issue)];
}

/** Undefined where the write was made. */
async function tryOnce(
  entry: OutboxEntry,
  tracker: Tracker,
  { outbox, budget, template }: Sending,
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
    outbox.save(
      Object.assign(entry, {
        firstSentAt: entry.firstSentAt ?? now,
        settlesAt: now + 2 * budget.timeoutMs,
      }),
    );
  };

  const createdBy = (key: string): number | undefined => outbox.receipt(key)?.number ?? undefined;
  try {
    const context = { tracker, template, createdBy, firstSentAt: entry.firstSentAt, beforeSend };
    outbox.finish(
      entry.write.key,
      outbox.receipt(entry.write.key) ?? (await applyWrite(entry.write, context)),
    );
    return undefined;
  } catch (cause) {
    const fault =
      cause instanceof TrackerError ? cause : new TrackerError("failing", messageOf(cause));
    if (sent && !fault.details.pending) entry.settlesAt = undefined;
    return fault;
  }
}

async function tryUntilSpent(
  entry: OutboxEntry,
  tracker: Tracker,
  sending: Sending,
): Promise<TrackerError | undefined> {
  const { budget } = sending;
  for (let tries = 1; ; tries++) {
    const fault = await tryOnce(entry, tracker, sending);
    if (
      !fault ||
      fault.kind === "refused" ||
      fault.kind === "unauthorized" ||
      tries === MOST_TRIES
    ) {
      return fault;
    }

    const next = fault.details.notBefore ?? Date.now() + (budget.timeoutMs / 100) * tries ** 2;
    if (next >= budget.deadline) return fault;
    // A timer may fire a millisecond early.
    await sleep(Math.max(next - Date.now(), 0) + 5);
  }
}

async function sendAll(entries: OutboxEntry[], sending: Sending): Promise<void> {
  const { outbox, budget } = sending;
  const allowance = budget.deadline - Date.now();
  const blocked = new Map<string, TrackerError>();
  const tracker = await sending
    .connect(budget)
    .catch((cause) => new TrackerError("unauthorized", messageOf(cause)));
  let outage: TrackerError | undefined;

  const settle = async (entry: OutboxEntry): Promise<TrackerError | undefined> => {
    if (entry.target !== outbox.target) {
      return new TrackerError(
        "refused",
        `It was meant for ${entry.target}, and the remote is now ${outbox.target}.`,
      );
    }
    if (tracker instanceof TrackerError) return tracker;

    const ahead = lanesOf(entry.write).map((lane) => blocked.get(lane));
    return outage ?? ahead.find(Boolean) ?? tryUntilSpent(entry, tracker, sending);
  };

  for (const entry of entries) {
    const fault = await settle(entry);
    if (!fault) {
      if (sending.patient) budget.deadline = Date.now() + allowance;
      continue;
    }

    outbox.save({ ...entry, refused: fault.kind === "refused", reason: fault.message });
    if (fault.kind === "failing") blocked.set(lanesOf(entry.write)[0], fault);
    else if (fault.kind !== "refused") outage = fault;
  }
}

async function lockWithin({ outbox, budget }: Sending): Promise<Release | undefined> {
  for (;;) {
    const release = await tryLock(outbox.lockFolder("sending"));
    if (release || Date.now() >= budget.deadline) return release;
    await sleep(25);
  }
}

/** Sends what is queued, one write at a time, until the budget is spent. Returns the writes that were due. */
export async function sendQueued(sending: Sending): Promise<TrackerWrite[]> {
  const queued = (): OutboxEntry[] => sending.outbox.unsent().filter(({ refused }) => !refused);
  const due = queued().map(({ write }) => write);
  const release = due.length > 0 ? await lockWithin(sending) : undefined;
  if (!release) return due;

  try {
    await sendAll(queued(), sending);
    return due;
  } finally {
    await release();
  }
}
