import { createHash } from "node:crypto";
import { expect, test, vi } from "vitest";
import { workerLock } from "../../../scripts/src/session/journal/session-files.ts";
import { statePath } from "../../../scripts/src/store/layout.ts";
import { lockHolder } from "../../../scripts/src/store/lock.ts";
import { RUNS_LONG_TESTS } from "../../support/long.ts";
import { scratchDir } from "../../support/scratch.ts";
import { checkpoint } from "../close/rig.ts";
import { reportedSession, type Strike } from "./sabotage.ts";

const ASKED = process.env.WAVEGATE_KILL_POINTS;
const POINTS = Number(ASKED ?? 8);
const posix = test.skipIf(process.platform === "win32");
const posixLong = RUNS_LONG_TESTS ? posix : test.skip;

/**
 * Each stage of `next` and `close`, and about how many writes and spawns the worker makes in it.
 */
const STAGES: [after: string, steps: number][] = [
  ["reported", 45],
  ["task-given-up", 40],
  ["work-saved", 40],
  ["parked", 60],
  ["inspected", 50],
  ["close-requested", 50],
  ["rechecked", 80],
  ["commit-started", 25],
  ["commit-started", 50],
  ["commit-started", 100],
  ["committed", 30],
  ["pushed", 40],
];

function strikesOf(seed: number): Strike[] {
  let draws = 0;
  const random = () =>
    createHash("sha256").update(`${seed}/${draws++}`).digest().readUInt32BE() / 2 ** 32;

  const strike = (role: Strike["role"], after: string, steps: number): Strike => ({
    role,
    after,
    at: 1 + Math.floor(random() * steps),
    both: random() < 0.4,
    children: random() < 0.5,
    torn: random() < 0.5 ? random() : 0,
    lateMs: Math.floor(random() * 16),
  });

  return STAGES.flatMap(([after, steps]) => [
    strike("worker", after, steps),
    ...(random() < 0.4 ? [strike("caller", after, 16)] : []),
  ]);
}

// It rewrites the session's file, so that the commit has to be checked again and restamped.
const FORMATTER =
  "sed 's/^session$/session formatted/' src/a.txt > .git/a.txt && mv .git/a.txt src/a.txt";

async function killRepeatedly(seed: number) {
  const rig = await reportedSession({ hook: seed % 2 === 0 ? FORMATTER : undefined });
  const strikes = strikesOf(seed);
  rig.plan(strikes);

  async function untilAnswered(command: string) {
    for (let tries = 0; tries <= strikes.length; tries++) {
      const result = await rig.run(command);
      if (result.code === 0) return result.json;

      // A caller gives up on a worker that has died three times, and says to run it again.
      if (result.code !== null) {
        expect(result.json.error, `seed ${seed}: ${result.stdout}`).toMatchObject({
          code: "worker-failed",
        });
      }
    }
    throw new Error(`With seed ${seed}, ${command} makes no progress.`);
  }

  expect((await untilAnswered("next")).action).toBe("close");
  await rig.expectClosedOnce(await untilAnswered("close")).catch((cause) => {
    throw new Error(`Seed ${seed}, after ${JSON.stringify(rig.hits())}`, { cause });
  });
  return rig.hits();
}

posix(
  `${POINTS} seeded kills of next and close each end in one commit, one record and no duplicate issue`,
  { timeout: 120_000 + POINTS * 10_000 },
  async () => {
    const hits = [];
    for (let seed = Number(process.env.WAVEGATE_KILL_SEED ?? 1); hits.length < POINTS; seed++) {
      const landed = await killRepeatedly(seed);
      expect(landed.length).toBeGreaterThan(0);
      hits.push(...landed);
      if (ASKED) for (const hit of landed) console.info(JSON.stringify({ seed, ...hit }));
    }
  },
);

posixLong(
  "a git commit that outlives its killed worker is waited for, and is the one commit",
  async () => {
    const held = checkpoint(scratchDir());
    const rig = await reportedSession({ hook: `echo run >> .git/hook-runs; ${held.shell}` });
    rig.plan([]);

    const closing = rig.run("close");
    await held.reached();
    const killed = lockHolder(workerLock(rig.session));
    process.kill(killed, "SIGKILL");
    await vi.waitUntil(
      () => ![killed, undefined].includes(lockHolder(statePath(rig.repo.root, "locks", "commit"))),
      60_000,
    );
    held.release();
    await rig.expectClosedOnce((await closing).json);

    expect(rig.repo.read(".git/hook-runs")).toBe("run\n");
  },
);

posixLong(
  "a disk that fills up is named, and the same command finishes once there is room",
  async () => {
    const rig = await reportedSession();
    const points: [string, number][] = [
      ["reported", 30],
      ["rechecked", 12],
      ["commit-started", 9],
      ["commit-started", 24],
    ];

    rig.plan(
      points.map(([after, at]) => ({ role: "worker", after, at, fillsDisk: true, torn: 0.7 })),
    );

    for (const _ of points) {
      const { code, json } = await rig.run("close");
      expect([code, json.error?.message]).toEqual([1, expect.stringContaining("The disk is full")]);
      rig.freeDisk();
    }

    await rig.expectClosedOnce((await rig.run("close")).json);
  },
);
