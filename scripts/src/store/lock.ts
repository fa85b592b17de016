import { mkdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { lock } from "proper-lockfile";
import { codeOf } from "../errors/causes.ts";
import { WavegateError } from "../errors/wavegate-error.ts";
import { isAlive } from "../process/alive.ts";
import { listIfPresent } from "./files.ts";

// proper-lockfile keeps touching a lock while it is held, and frees an abandoned one only once it
// is stale. To free the lock of a killed process at once, each process also writes a claim: a file
// named for its host and pid, which exists from before it takes the lock until after it releases
// it.
const STALE_MS = 30_000;
const WAIT_MS = 60_000;
const LOCK_NAME = "held";

export type Release = () => Promise<void>;

interface Claim {
  file: string;
  pid: number;
  isLive: boolean;
}

const claimPrefix = (): string => `owner-${hostname()}-`;
const isFresh = (path: string): boolean =>
  Date.now() - (statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0) < STALE_MS;

/**
 * The claims made on this machine. A live pid is not enough to make a claim live, since after a
 * reboot another process may have that pid.
 */
function claims(folder: string): Claim[] {
  const prefix = claimPrefix();
  return listIfPresent(folder)
    .filter((name) => name.startsWith(prefix))
    .map((name) => {
      const file = join(folder, name);
      const pid = Number.parseInt(name.slice(prefix.length), 10);
      const isLive = pid > 0 && isAlive(pid) && (isFresh(file) || isFresh(join(folder, LOCK_NAME)));
      return { file, pid, isLive };
    });
}

/** The process on this machine that holds the lock, if one does. */
export function lockHolder(folder: string): number | undefined {
  return claims(folder).find(({ isLive }) => isLive)?.pid;
}

async function lockUnlessClaimed(folder: string, ownClaim: string): Promise<Release | undefined> {
  const others = claims(folder).filter(({ file }) => file !== ownClaim);
  if (others.some(({ isLive }) => isLive)) return undefined;

  // All other claims are dead, so remove them and the lock that they may have left.
  if (others.length > 0) rmSync(join(folder, LOCK_NAME), { recursive: true, force: true });
  for (const { file } of others) rmSync(file, { force: true });

  try {
    // After the machine has slept, the library reports the lock as compromised. That is ignored,
    // because the work under the lock is safe to finish.
    return await lock(folder, {
      lockfilePath: join(folder, LOCK_NAME),
      stale: STALE_MS,
      onCompromised: () => {},
    });
  } catch (cause) {
    if (codeOf(cause) === "ELOCKED") return undefined;
    throw cause;
  }
}

/** Takes the lock kept in `folder`. Undefined if another process holds it or is taking it. */
export async function tryLock(folder: string): Promise<Release | undefined> {
  if (lockHolder(folder) !== undefined) return undefined;

  mkdirSync(folder, { recursive: true });
  const ownClaim = join(folder, `${claimPrefix()}${process.pid}-${process.hrtime.bigint()}`);
  let release: Release | undefined;

  try {
    writeFileSync(ownClaim, "");
    release = await lockUnlessClaimed(folder, ownClaim);
  } finally {
    if (!release) rmSync(ownClaim, { force: true });
  }

  if (!release) return undefined;

  return async () => {
    await release().catch(() => {});
    rmSync(ownClaim, { force: true });
  };
}

/** Runs `work` while holding the lock, after waiting up to a minute for it. */
export async function withLock<T>(folder: string, work: () => T | Promise<T>): Promise<T> {
  const deadline = Date.now() + WAIT_MS;
  let release = await tryLock(folder);
  while (!release) {
    if (Date.now() > deadline) {
      throw new WavegateError(
        "locked",
        `Process ${lockHolder(folder) ?? "unknown"} has held ${folder} for a minute.`,
        { hint: "Let it finish or end it, then run the same command again." },
      );
    }

    // A random delay keeps two waiting processes from colliding on every try.
    await sleep(5 + Math.random() * 20);
    release = await tryLock(folder);
  }

  try {
    return await work();
  } finally {
    await release();
  }
}
