import { existsSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { messageOf } from "../../errors/causes.ts";
import { listIfPresent } from "../../store/files.ts";
import { readRecord, writeRecord } from "../../store/json-lines.ts";
import { ensureStateDir, statePath } from "../../store/layout.ts";
import { withLock } from "../../store/lock.ts";
import { shortHash } from "../marker.ts";
import { type Applied, type TrackerWrite, unfinished, type WriteOutcome } from "../write.ts";

const VERSION = 1;
const RECEIPT_KEPT_MS = 90 * 24 * 60 * 60 * 1000;

export interface OutboxEntry {
  write: TrackerWrite;
  /** The project that it is meant for. */
  target: string;
  order: number;
  refused?: boolean;
  /** Why it has not been made. */
  reason?: string;
  /** Stored before the request leaves, so that a kill cannot hide that it did. */
  firstSentAt?: number;
  /** Until then, a request whose end we did not see may still take effect. */
  settlesAt?: number;
}

/** One file for each write: in `waiting` until it is made, then a receipt in `done`. */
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
      .flatMap((name) => this.read<OutboxEntry>(this.path("waiting", name)) ?? [])
      .sort((one, other) => one.order - other.order);
  }

  save(entry: OutboxEntry): void {
    writeRecord(this.fileOf("waiting", entry.write.key), VERSION, entry);
  }

  finish(key: string, applied: Applied): void {
    writeRecord(this.fileOf("done", key), VERSION, { applied });
    rmSync(this.fileOf("waiting", key), { force: true });
  }

  receipt(key: string): Applied | undefined {
    return this.read<{ applied: Applied }>(this.fileOf("done", key))?.applied;
  }

  outcomeOf(write: TrackerWrite): WriteOutcome {
    const entry = this.read<OutboxEntry>(this.fileOf("waiting", write.key));
    const applied = this.receipt(write.key);
    if (applied) return { key: write.key, status: "done", ...applied };
    if (!entry) return unfinished(write, "refused", "Its record in the outbox cannot be read.");

    return unfinished(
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

  /** Deletes old receipts, unless a waiting write may need the number in one. */
  prune(): void {
    if (this.unsent().length > 0) return;
    for (const file of listIfPresent(this.path("done")).map((name) => this.path("done", name))) {
      const written = statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;
      if (Date.now() - written > RECEIPT_KEPT_MS) rmSync(file, { force: true });
    }
  }

  /** A rate limit outlasts the process that met it. */
  limitedUntil(): number {
    return this.read<{ until: number }>(this.path("rate-limit.txt"))?.until ?? 0;
  }

  limitUntil(until: number): void {
    writeRecord(join(ensureStateDir(this.root, "outbox"), "rate-limit.txt"), VERSION, { until });
  }
}
