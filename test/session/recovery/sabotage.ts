import { readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { expect } from "vitest";
import { verifyCommit } from "../../../scripts/src/session/close/verify-commit.ts";
import { journalFile, workerLock } from "../../../scripts/src/session/journal/session-files.ts";
import { lockHolder } from "../../../scripts/src/store/lock.ts";
import { wavegate } from "../../support/cli.ts";
import { gitIn } from "../../support/repo.ts";
import { scratchDir, writeFiles } from "../../support/scratch.ts";
import { committedFiles, drive, localIssues, sampleRepo, task } from "../../support/session.ts";
import { commitCount, historyOf, numbered, running, setHook } from "../close/rig.ts";

const PRELOAD = fileURLToPath(new URL("saboteur.cjs", import.meta.url));

export interface Strike {
  role: "caller" | "worker";
  /**
   * The journal event from which a process counts its writes and spawns, and the one of them that
   * is hit.
   */
  after: string;
  at: number;
  /** Kills the other of the two processes too. */
  both?: boolean;
  children?: boolean;
  /** The part of a write that still reaches the file. */
  torn?: number;
  lateMs?: number;
  /** Makes this write and all later ones fail, in place of a kill. */
  fillsDisk?: boolean;
}

/**
 * A session whose agents have reported: one task finishes an issue, and one is left with half its
 * work done.
 */
export async function reportedSession({ hook }: { hook?: string } = {}) {
  const repo = sampleRepo({}, { "src/a.txt": numbered(), "mine.txt": "old\n" });
  await drive(repo).ok(["issues", "create", "--title", "Wanted", "--body", "Please"]);
  repo.commit();

  const remote = repo.addRemote();
  repo.write({ "src/a.txt": numbered({ 1: "mine" }), "mine.txt": "staged\n" });
  repo.git("add", "mine.txt");
  if (hook) setHook(repo, "pre-commit", hook);

  const session = await running(repo, [
    task("a", { issue: 1 }),
    task("half", { accept: [{ run: "false" }] }),
  ]);
  await session.claim("half", "failed");
  await session.next();
  await session.finish("a", { "src/a.txt": numbered({ 1: "mine", 20: "session" }) });
  await session.finish("half");

  const folder = scratchDir();
  const env = { SABOTAGE: folder, NODE_OPTIONS: `--require ${JSON.stringify(PRELOAD)}` };
  return {
    repo,
    session,
    plan: (strikes: Strike[]) =>
      writeFiles(folder, {
        "plan.json": JSON.stringify({ journal: journalFile(session), strikes }),
      }),
    run: (command: string) => wavegate([command], { cwd: repo.root, env }),
    freeDisk: () => rmSync(join(folder, "disk-full"), { force: true }),
    hits: () =>
      readdirSync(folder)
        .filter((name) => name.endsWith(".hit"))
        .map((name) => JSON.parse(readFileSync(join(folder, name), "utf8"))),

    /** What an undisturbed close leaves. */
    async expectClosedOnce({ summary }) {
      while (lockHolder(workerLock(session))) await sleep(20);
      const head = repo.git("rev-parse", "HEAD");
      expect([commitCount(repo), summary.commit, committedFiles(repo)]).toEqual([
        3,
        head,
        ["src/a.txt"],
      ]);
      expect([summary.push.message, gitIn(remote, "rev-parse", "main")]).toEqual([
        "Pushed main to origin.",
        head,
      ]);
      expect((await verifyCommit(repo.root, head)).status).toBe("match");
      expect(repo.git("show", "HEAD:src/a.txt")).toMatch(/^line 1\n.*session/s);
      expect(repo.read("src/a.txt")).toMatch(/^mine\n/);
      expect(repo.git("status", "--porcelain")).toBe("M  mine.txt\n M src/a.txt");
      expect(historyOf(repo)).toMatchObject([
        { outcome: "closed", carryover: [{ task: "half", issue: 2 }] },
      ]);
      expect(localIssues(repo)).toEqual([
        expect.stringContaining("state: closed"),
        expect.stringContaining("[Carryover] Write half"),
      ]);

      const markers = localIssues(repo)
        .join("")
        .match(/<!-- wavegate.*-->/g);
      expect(markers).toEqual([...new Set(markers)]);
      expect(repo.git("show", `refs/wavegate/parked/${session.id}/half:src/half.txt`)).toBe("half");
      expect(repo.git("for-each-ref", "refs/so-snapshots")).toBe("");

      const locks = readdirSync(join(repo.root, ".git"), { recursive: true }).filter((name) =>
        `${name}`.endsWith(".lock"),
      );
      expect(locks).toEqual([]);
    },
  };
}
