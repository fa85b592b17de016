import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, vi } from "vitest";
import { PLUGIN_ROOT } from "../support/cli.ts";
import { longTest } from "../support/long.ts";
import { drive, sampleRepo, task } from "../support/session.ts";
import { scriptedCoordinator, scriptedWorker } from "./support/coordinator.ts";
import { startHost } from "./support/host.ts";
import { bash, type Turn, write } from "./support/script.ts";

const holdsFile = (folder: string) => existsSync(folder) && readdirSync(folder).length > 0;

longTest(
  "an agent that repeats a failing call is stopped, its work is parked, and the task is tried again",
  async () => {
    const repo = sampleRepo();
    const cli = drive(repo);
    const { session } = await cli.ok(["session", "start", "--type", "feature"]);
    await cli.submit([task("a", { paths: ["src/*.txt"], agent: "impl" })]);

    const trips = join(repo.root, ".orchestrator/state/sessions", session, "trips");
    const notes = join(repo.root, ".orchestrator/state/notes");
    const failing = bash("ls missing");
    const secondTry = scriptedWorker((root) => [write(`${root}/src/a.txt`, "a\n")]);

    async function worker(turn: Turn) {
      if (turn.prompt.includes("went in circles")) return secondTry(turn);

      // A real model takes longer to answer than the hook that follows a call takes to run.
      if (turn.index === 4) await vi.waitUntil(() => holdsFile(trips), 60_000);
      if (turn.index === 3) await vi.waitUntil(() => holdsFile(notes), 60_000);

      const calls = [write(`${repo.root}/src/half.txt`, "{"), failing, failing, failing, failing];
      return calls[turn.index] ?? "failed: stopped";
    }

    const host = await startHost({
      cwd: repo.root,
      pluginDir: PLUGIN_ROOT,
      scripts: { main: scriptedCoordinator({}), "task=a]": worker },
    });
    expect((await host.say("/go")).text).toContain("1 task passed");

    const errors = host.model.resultsOf("task=a]").filter(({ isError }) => isError);
    expect(errors.map(({ text }) => text)).toEqual([
      ...Array(3).fill(expect.stringContaining("Exit code")),
      expect.stringMatching(/circuit-breaker.*failed 3 times.*ls missing/),
    ]);

    const heard = host.model.turnsOf("task=a]").map((turn) => turn.heard);
    expect(heard.join("\n")).toContain("Wavegate: this call has failed");
    expect(repo.git("status", "--porcelain")).toBe("?? src/a.txt");
  },
);
