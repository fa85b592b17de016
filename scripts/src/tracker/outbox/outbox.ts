import { existsSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { messageOf } from "../../errors/causes.ts";
import { listIfPresent } from "../../store/files.ts";
import { readRecord, writeRecord } from "../../store/json-lines.ts";
import { ensureStateDir, statePath } from "../../store/layout.ts";
import { withLock } from "../../store/lock.ts";
import { DAY_MS } from "../../text/days.ts";
import { shortHash } from "../marker.ts";
import {
  type AppliedWrite,
  type TrackerWrite,
  unsentOutcome,
  type WriteOutcome,
} from "../write.ts";

const VERSION = 1;
const RECEIPT_KEPT_MS = 90 * DAY_MS;

export interface OutboxEntry {
  write: TrackerWrite;
  /** The project that it is meant for. */
  target: string;
  order: number;
  refused?: boolean;
  /** Why it has not been made. */
  reason?: string;
  /** Stored before the request is sent, so that it is on record even if the process is killed. */
  firstSentAt?: number;
  /**
   * Until this time, a request that got no reply may still take effect, so it is not sent again.
   */
  settlesAt?: number;
}

/**
 * The queue of writes to GitHub or GitLab. Each write is a file in `waiting` until it is made, and
 * then a receipt in `done`.
 */
export class Outbox {
  constructor(
    private readonly root: string,
    readonly target: string,
    private readonly report: (problem: string) => void,
  ) {}

  private path(...parts: string[]): string {
    return statePath(this.root, "outbox", ...parts);
  }

  private fileOf(folder: "waiting" | "done", key: string): string {
    return this.path(folder, `${shortHash(key)}.txt`);
  }

  /** A record that cannot be used is reported and left as it is. */
  private read<T>(file: string): T | undefined {
    try {
      const record = readRecord<T>(file, VERSION);
      if (!record && existsSync(file)) this.report(`${file} is damaged and was passed over.`);
      return record;
    } catch (cause) {
      this.report(messageOf(cause));
      return undefined;
    }
  }

  lockFolder(name: "adding" | "sending"): string {
    return ensureStateDir(this.root, "outbox", `${name}-lock`);
  }

  add(writes: TrackerWrite[]): Promise<void> {
    return withLock(this.lockFolder("adding"), () => {
      let order = this.unsent().at(-1)?.order ?? 0;
      for (const write of writes) {
        const known = (["waiting", "done"] as const).some((folder) =>
          existsSync(this.fileOf(folder, write.key)),
        );
        if (!known) this.save({ write, target: this.target, order: ++order });
      }
    });
  }

  /** The writes that are queued or were refused, oldest first. */
  unsent(): OutboxEntry[] {
    return listIfPresent(this.path("waiting"))
      .filter((name) => name.endsWith(".txt"))
      .map((name) => this.read<OutboxEntry>(this.path("waiting", name)))
      .filter((entry) => entry !== undefined)
      .sort((one, other) => one.order - other.order);
  }

  save(entry: OutboxEntry): void {
    writeRecord(this.fileOf("waiting", entry.write.key), VERSION, entry);
  }

  finish(key: string, applied: AppliedWrite): void {
    writeRecord(this.fileOf("done", key), VERSION, { applied });
    rmSync(this.fileOf("waiting", key), { force: true });
  }

  receipt(key: string): AppliedWrite | undefined {
    return this.read<{ applied: AppliedWrite }>(this.fileOf("done", key))?.applied;
  }

  outcomeOf(write: TrackerWrite): WriteOutcome {
    const entry = this.read<OutboxEntry>(this.fileOf("waiting", write.key));
    const applied = this.receipt(write.key);
    if (applied) return { key: write.key, status: "done", ...applied };
    if (!entry) return unsentOutcome(write, "refused", "Its record in the outbox cannot be read.");

    return unsentOutcome(
      write,
      entry.refused ? "refused" : "queued",
      entry.reason ?? "It has not been sent yet.",
    );
  }

  /** Queues the refused writes again, for the project as it is now, or deletes them. */
  reconsider(choice: "retry" | "forget"): void {
    for (const entry of this.unsent().filter(({ refused }) => refused)) {
      if (choice === "retry") this.save({ ...entry, target: this.target, refused: false });
      else rmSync(this.fileOf("waiting", entry.write.key), { force: true });
    }
  }

  /**
   * Deletes old receipts, but none while writes are waiting: they may need an issue number from
   * one.
   */
  prune(): void {
    if (this.unsent().length > 0) return;
    for (const file of listIfPresent(this.path("done")).map((name) => this.path("done", name))) {
      const written = statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;
      if (Date.now() - written > RECEIPT_KEPT_MS) rmSync(file, { force: true });
    }
  }

  /** When the current rate limit ends. It is stored, since later processes must respect it too. */
  limitedUntil(): number {
    return this.read<{ until: number }>(this.path("rate-limit.txt"))?.until ?? 0;
  }

  limitUntil(until: number): void {
    writeRecord(join(ensureStateDir(this.root, "outbox"), "rate-limit.txt"), VERSION, { until });
  }
}
