import { mkdirSync, rmSync, unlinkSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { lock } from "proper-lockfile";
import { codeOf } from "../errors/causes.ts";
import { WavegateError } from "../errors/wavegate-error.ts";
import { isAlive } from "../process/alive.ts";
import { listIfPresent } from "./files.ts";

const STALE_MS = 10_000;
const WAIT_MS = 60_000;
const HELD = "held";

export type Release = () => Promise<void>;

const ownerPrefix = (): string => `owner-${hostname()}-`;

function owners(folder: string): { file: string; pid: number }[] {
  const prefix = ownerPrefix();
  return listIfPresent(folder)
    .filter((name) => name.startsWith(prefix))
    .map((name) => ({ file: join(folder, name), pid: Number(name.slice(prefix.length)) }));
}

/** The library frees a lock only once it is old. A killed holder's is freed at once, by whoever removes its name. */
function freeIfHolderDied(folder: string): void {
  for (const { file, pid } of owners(folder)) {
    if (isAlive(pid)) continue;
    try {
      unlinkSync(file);
    } catch {
      continue;
    }
    rmSync(join(folder, HELD), { recursive: true, force: true });
  }
}

/** The process on this machine that holds the lock, if one does. */
export function lockHolder(folder: string): number | undefined {
  return owners(folder).find(({ pid }) => isAlive(pid))?.pid;
}

/** Takes the lock that `folder` stands for, or returns undefined where another holds it. */
export async function tryLock(folder: string): Promise<Release | undefined> {
  mkdirSync(folder, { recursive: true });
  freeIfHolderDied(folder);
  let release: Release;
  try {
    // A machine that slept makes the lock look lost; the work under it is safe to finish.
    release = await lock(folder, { lockfilePath: join(folder, HELD), stale: STALE_MS, onCompromised: () => {} });
  } catch (cause) {
    if (codeOf(cause) === "ELOCKED") return undefined;
    throw cause;
  }
  for (const { file } of owners(folder)) rmSync(file, { force: true });
  const owner = join(folder, `${ownerPrefix()}${process.pid}`);
  writeFileSync(owner, "");
  return async () => {
    rmSync(owner, { force: true });
    await release().catch(() => {});
  };
}

/** Runs `work` while no other process does. */
export async function withLock<T>(folder: string, work: () => T | Promise<T>): Promise<T> {
  const deadline = Date.now() + WAIT_MS;
  let release = await tryLock(folder);
  while (!release) {
    if (Date.now() > deadline) {
      throw new WavegateError("locked", `Process ${lockHolder(folder) ?? "unknown"} has held ${folder} for a minute.`, {
        hint: "Let it finish or end it, then run the same command again.",
      });
    }
    await sleep(5 + Math.random() * 20);
    release = await tryLock(folder);
  }
  try {
    return await work();
  } finally {
    await release();
  }
}
