import { existsSync, mkdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { lock } from "proper-lockfile";
import { codeOf } from "../errors/causes.ts";
import { WavegateError } from "../errors/wavegate-error.ts";
import { isAlive } from "../process/alive.ts";
import { processNamespace } from "../process/sandbox.ts";
import { listIfPresent } from "./files.ts";

// proper-lockfile keeps touching a lock while it is held, and frees an abandoned one only once it
// is stale. To free the lock of a killed process at once, each process also writes a claim: a file
// named for its host and pid, which exists from before it takes the lock until after it releases
// it. A pid says nothing in another process namespace, as between a sandboxed command and a hook,
// so a claim from there counts until it is stale.
const STALE_MS = 30_000;
const WAIT_MS = 60_000;
const LOCK_NAME = "held";
const END_REQUEST = "end";
const REQUEST_POLL_MS = 500;

export type Release = () => Promise<void>;

interface Claim {
  file: string;
  pid: number;
  /** Whether the pid is from this process's namespace. */
  isVisible: boolean;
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
      const namespace = /-ns(\d+)$/.exec(name)?.[1];
      const isVisible = !namespace || namespace === processNamespace();
      const mayRun = !isVisible || (pid > 0 && isAlive(pid));
      const isLive = mayRun && (isFresh(file) || isFresh(join(folder, LOCK_NAME)));
      return { file, pid, isVisible, isLive };
    });
}

/** The process on this machine that holds the lock, if one does. */
export function lockHolder(folder: string): number | undefined {
  return claims(folder).find(({ isLive }) => isLive)?.pid;
}

/**
 * Sends SIGTERM to the lock's holder. One that no signal reaches from here is left a request, which
 * `endOnRequest` obeys.
 */
export function endLockHolder(folder: string): void {
  const holder = claims(folder).find(({ isLive }) => isLive);
  try {
    if (holder?.isVisible === false) writeFileSync(join(folder, END_REQUEST), "");
    else if (holder && holder.pid !== process.pid) process.kill(holder.pid, "SIGTERM");
  } catch (cause) {
    if (codeOf(cause) !== "ESRCH") throw cause;
  }
}

/** For a process that has just taken the lock. Returns a function that stops listening. */
export function endOnRequest(folder: string): () => void {
  const request = join(folder, END_REQUEST);
  rmSync(request, { force: true });
  const timer = setInterval(() => {
    if (existsSync(request)) process.kill(process.pid, "SIGTERM");
  }, REQUEST_POLL_MS).unref();
  return () => clearInterval(timer);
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
  const ownClaim = join(
    folder,
    `${claimPrefix()}${process.pid}-${process.hrtime.bigint()}-ns${processNamespace()}`,
  );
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
