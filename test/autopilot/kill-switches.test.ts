import { describe, expect, test, vi } from "vitest";
import { preview } from "../../scripts/src/autopilot/backlog/preview.ts";
import { loadRun } from "../../scripts/src/autopilot/control/saved-run.ts";
import { execute } from "../../scripts/src/autopilot/execute.ts";
import { isAlive } from "../../scripts/src/process/alive.ts";
import { wavegate } from "../support/cli.ts";
import { longTest } from "../support/long.ts";
import { gitIn } from "../support/repo.ts";
import { task } from "../support/session.ts";
import {
  backlogRepo,
  HANG,
  issueFile,
  jsonLines,
  PLAN_PER_ISSUE,
  planOf,
  runIn,
  SILENT,
  scriptedAgent,
} from "./support.ts";

const RECORDS = ".orchestrator/metrics/autopilot.jsonl";

describe.skipIf(process.platform === "win32")("the autopilot", () => {
  test.each([
    ["token-budget-exceeded", { max_tokens: 5000 }, 'echo "USAGE: tokens=5000"'],
    ["cost-budget-exceeded", { max_cost: 2 }, 'echo "USAGE: cost=2.5"'],
    ["stall-timeout", { stall_seconds: 1 }, ":"],
  ])(
    "%s ends an agent in mid-work, with the processes that it started",
    async (reason, limits, spend) => {
      const repo = backlogRepo([issueFile("One")]);
      const agent = scriptedAgent({ "plan.sh": HANG.replace("wait", `${spend}; wait`) });
      const status = await execute(runIn(repo.root, "autopilot", { ...agent, limits }), SILENT);
      expect(status).toMatchObject({
        kill_switch: reason,
        results: [{ result: "terminated" }],
        resume: expect.any(String),
      });
      expect(isAlive(await agent.hanging())).toBe(false);
      expect(jsonLines(repo.read(RECORDS))).toMatchObject([
        { kill_switch: reason, iterations_completed: 0 },
      ]);
    },
  );

  test("max-hours-exceeded ends an agent in mid-work", async () => {
    const agent = scriptedAgent({ "plan.sh": HANG });
    const ending = execute(runIn(backlogRepo([issueFile("One")]).root, "autopilot", agent), SILENT);
    const child = await agent.hanging();
    const clock = vi.spyOn(Date, "now").mockReturnValue(Date.now() + 4 * 3_600_000);
    expect(await ending.finally(() => clock.mockRestore())).toMatchObject({
      kill_switch: "max-hours-exceeded",
    });
    expect(isAlive(child)).toBe(false);
  });

  test.each([
    ["low-confidence-fallback", { confidence_threshold: 0.95 }, {}, { fallback_to_manual: true }],
    [
      "resource-overload",
      {},
      { "resource-awareness": "true", "resource-thresholds": "{ ram-free-critical-gb: 100000 }" },
      { resource_verdict_at_start: "critical" },
    ],
  ])("%s starts nothing", async (reason, limits, config, recorded) => {
    const repo = backlogRepo([issueFile("One")], config);
    const agent = scriptedAgent({});
    await execute(runIn(repo.root, "autopilot", { ...agent, limits }), SILENT);
    expect(jsonLines(repo.read(RECORDS))).toMatchObject([
      { kill_switch: reason, sessions: [], ...recorded },
    ]);
    expect([agent.calls(), repo.git("branch")]).toEqual([[], "* main"]);
  });

  longTest(
    "a detached run is stopped and resumed on its own branch, and each bad session stops it again",
    async () => {
      const repo = backlogRepo([
        issueFile("Partial", "Depends on #2"),
        issueFile("Good"),
        issueFile("Failed"),
      ]);
      const remote = repo.addRemote();
      repo.write({
        ".orchestrator/issues/4.md": issueFile("Spiral"),
        "src/base.txt": "The user's own edit\n",
      });

      const main = repo.git("rev-parse", "main");
      const agent = scriptedAgent({
        "plan.sh": PLAN_PER_ISSUE,
        "t2.sh": `echo half > src/t2.txt; ${HANG}`,
        "t1.sh": "echo 'STATUS: partial'",
        "t3.sh": "echo 'STATUS: failed'",
      });

      const autopilot = (...args: string[]) =>
        wavegate(["autopilot", ...args], { cwd: repo.root, env: repo.env });
      const flags = ["--runner", agent.runner, "--max-cycles=1", "--confidence-threshold", "0"];
      const { autopilot_run_id: id, status } = (await autopilot("--detach", ...flags)).json;
      const child = await agent.hanging();
      expect(status).toBe("running");
      await expect(execute(runIn(repo.root, "autopilot", agent), SILENT)).rejects.toThrow(
        `Run ${id} is at work`,
      );

      const { stopped } = (await autopilot("stop")).json;
      expect(stopped).toMatchObject([{ status: "ended", kill_switch: "user-abort" }]);
      expect(isAlive(child)).toBe(false);

      agent.write({ "t2.sh": "echo whole >> src/t2.txt" });
      const resumed = await autopilot("resume", "--max-sessions", "1");
      expect(resumed.json).toMatchObject({
        kill_switch: "max-sessions-reached",
        results: [{ issue: 2, result: "pass" }],
      });
      expect(resumed.code).toBe(0);

      const branch = `wavegate/autopilot-${id}`;
      expect(gitIn(remote, "show", `${branch}:src/t2.txt`)).toBe("half\nwhole");

      const { held } = await preview(runIn(repo.root, "autopilot", {}));
      expect(held).toContainEqual({
        issue: 2,
        title: "Good",
        reason: `Its work waits to be merged, on ${branch}.`,
      });

      const run = loadRun({ home: repo.root, id });
      await execute(run, SILENT);
      await execute(run, SILENT);

      // Each plan is one reading task, which fails as the one before it did.
      const again = planOf(
        task("sNN", { role: "discovery", paths: [], accept: [], issue: 4, replaces: "OLD" }),
      );
      agent.write({
        "plan.sh": `[ "$turn" -gt 4 ] && old="\\"s$((turn - 1))\\""; echo '${again}' | sed "s/NN/$turn/g; s/\\"OLD\\"/[$old]/"`,
        ...Object.fromEntries(
          [4, 5, 6].map((turn) => [
            `s${turn}.sh`,
            `echo 'STATUS: failed: timed out after ${turn} s'`,
          ]),
        ),
      });

      run.settings.limits.max_cycles = 9;
      expect((await execute(run, SILENT)).results.at(-1)).toMatchObject({ issue: 4, cycles: 3 });

      const records = jsonLines(repo.read(RECORDS));
      const switches = [
        "user-abort",
        "max-sessions-reached",
        "carryover-too-high",
        "failed-wave",
        "spiral",
      ];

      expect(records.map(({ kill_switch }) => kill_switch)).toEqual(switches);
      expect(records.at(-1)).toMatchObject({
        autopilot_run_id: id,
        iterations_completed: 4,
        total_tokens_used: agent.calls().length * 100,
      });
      expect([gitIn(remote, "rev-parse", "main"), repo.git("rev-parse", "HEAD")]).toEqual([
        main,
        main,
      ]);
      expect(repo.read("src/base.txt")).toBe("The user's own edit\n");
      expect(repo.git("worktree", "list").split("\n")).toHaveLength(1);
    },
    400_000,
  );
});
