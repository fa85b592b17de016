import { mkdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { lock } from "proper-lockfile";
import { codeOf } from "../errors/causes.ts";
import { WavegateError } from "../errors/wavegate-error.ts";
import { isAlive } from "../process/alive.ts";
import { listIfPresent } from "./files.ts";

// The library keeps a held lock fresh and frees it only once it is old. So that a killed holder's is freed at once,
// each process names itself in a claim from before it takes the lock until after it has let go.
const STALE_MS = 30_000;
const WAIT_MS = 60_000;
const HELD = "held";

export type Release = () => Promise<void>;

interface Claim {
  file: string;
  pid: number;
  isLive: boolean;
}

const claimPrefix = (): string => `owner-${hostname()}-`;
const isFresh = (path: string): boolean =>
  Date.now() - (statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0) < STALE_MS;

/** This machine's claims. A living process is not enough: after a restart another may have the number. */
function claims(folder: string): Claim[] {
  const prefix = claimPrefix();
  return listIfPresent(folder)
    .filter((name) => name.startsWith(prefix))
    .map((name) => {
      const file = join(folder, name);
      const pid = Number.parseInt(name.slice(prefix.length), 10);
      return {
        file,
        pid,
        isLive: pid > 0 && isAlive(pid) && (isFresh(file) || isFresh(join(folder, HELD))),
      };
    });
}

/** The process on this machine that holds the lock, if one does. */
export function lockHolder(folder: string): number | undefined {
  return claims(folder).find(({ isLive }) => isLive)?.pid;
}

async function takeClaimed(folder: string, own: string): Promise<Release | undefined> {
  const rivals = claims(folder).filter(({ file }) => file !== own);
  if (rivals.some(({ isLive }) => isLive)) return undefined;

  if (rivals.length > 0) rmSync(join(folder, HELD), { recursive: true, force: true });
  for (const { file } of rivals) rmSync(file, { force: true });
  try {
    // A machine that slept makes the lock look lost; the work under it is safe to finish.
    return await lock(folder, {
      lockfilePath: join(folder, HELD),
      stale: STALE_MS,
      onCompromised: () => {},
    });
  } catch (cause) {
    if (codeOf(cause) === "ELOCKED") return undefined;
    throw cause;
  }
}

/** Takes the lock that `folder` stands for, or returns undefined where another holds it or is taking it. */
export async function tryLock(folder: string): Promise<Release | undefined> {
  if (lockHolder(folder) !== undefined) return undefined;

  mkdirSync(folder, { recursive: true });
  const own = join(folder, `${claimPrefix()}${process.pid}-${process.hrtime.bigint()}`);
  let release: Release | undefined;

  try {
    writeFileSync(own, "");
    release = await takeClaimed(folder, own);
  } finally {
    if (!release) rmSync(own, { force: true });
  }

  if (!release) return undefined;

  return async () => {
    await release().catch(() => {});
    rmSync(own, { force: true });
  };
}

/** Runs `work` while no other process does. */
export async function withLock<T>(folder: string, work: () => T | Promise<T>): Promise<T> {
  const deadline = Date.now() + WAIT_MS;
  let release = await tryLock(folder);
  while (!release) {
    if (Date.now() > deadline) {
      throw new WavegateError(
        "locked",
        `Process ${lockHolder(folder) ?? "unknown"} has held ${folder} for a minute.`,
        {
          hint: "Let it finish or end it, then run the same command again.",
        },
      );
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
