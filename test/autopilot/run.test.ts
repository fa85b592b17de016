import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { describe, expect, test } from "vitest";
import { execute } from "../../scripts/src/autopilot/execute.ts";
import { planAssignment } from "../../scripts/src/autopilot/input/assignment.ts";
import { isAlive } from "../../scripts/src/process/alive.ts";
import { PLUGIN_ROOT, wavegate } from "../support/cli.ts";
import { cleanEnv } from "../support/env.ts";
import { longTest } from "../support/long.ts";
import { committedFiles, localIssues, sampleRepo, task } from "../support/session.ts";
import {
  backlogRepo,
  HANG,
  issueFile,
  jsonLines,
  planOf,
  runGoal,
  SILENT,
  scriptedAgent,
} from "./support.ts";

describe.skipIf(process.platform === "win32")("wavegate run", () => {
  longTest(
    "an invalid plan goes back with its errors, a failed task is replaced, and the issue is closed",
    async () => {
      const repo = backlogRepo([issueFile("Add a file")]);
      const remote = repo.addRemote();
      const agent = scriptedAgent({
        "plan-1.yaml": planOf(task("a", { role: "builder", issue: 1 })),
        "plan-2.yaml": planOf(task("a", { issue: 1 })),
        "plan-3.yaml": planOf(task("b", { replaces: ["a"] })),
        "a.sh": "echo 'STATUS: done - trust me'",
      });

      const { code, json, stderr } = await wavegate(
        ["run", "--issue=1", "--runner", agent.runner],
        { cwd: repo.root },
      );

      expect(json).toMatchObject({
        result: "pass",
        cycles: 2,
        usage: { tokens: 600, cost_usd: 0.06 },
      });
      expect(code).toBe(0);
      expect(json.evidence.tasks).toMatchObject([
        {
          id: "a",
          status: "replaced",
          tokens: 200,
          checks: [{ run: "test -f src/a.txt", passed: false }],
        },
        { id: "b", status: "passed", tokens: 100, cost_usd: 0.01, checks: [{ passed: true }] },
      ]);
      expect(agent.prompt("plan.0", 2)).toContain('"builder" is not one of');
      expect(agent.prompt("plan.0", 3)).toContain("Acceptance failed: test -f src/a.txt");
      expect(agent.prompt("b")).toContain("You implement one task");
      expect(stderr).toMatch(/b \(command\) +\d+:\d\d +100 tokens, \$0\.01/);
      expect(committedFiles(repo)).toEqual(["src/b.txt"]);
      expect(localIssues(repo)).toEqual([expect.stringContaining("state: closed")]);
      expect(jsonLines(repo.read(".orchestrator/metrics/sessions.jsonl"))).toMatchObject([
        { autopilot_run_id: json.run, usage: json.usage, carryover: [] },
      ]);
      expect(repo.git("ls-remote", remote, "main")).not.toContain(json.evidence.commit);
    },
  );

  longTest("a red gate goes back to the planner with the work left in place", async () => {
    const repo = sampleRepo();
    const agent = scriptedAgent({
      "plan-1.yaml": planOf(task("a")),
      "plan-2.yaml": planOf(
        task("fix", { paths: ["src/a.txt"], accept: [{ run: "grep -q whole src/a.txt" }] }),
      ),
      "a.sh": "echo BROKEN > src/a.txt",
      "fix.1.sh": ":",
      "fix.2.sh": ":",
      "fix.sh": "sed -i.bak s/BROKEN/whole/ src/a.txt && rm src/a.txt.bak",
    });

    expect(await runGoal(repo, agent)).toMatchObject({ result: "pass", cycles: 2 });
    expect(agent.prompt("plan.0", 2)).toContain("src/a.txt:1:BROKEN");
    expect(repo.git("show", "HEAD:src/a.txt")).toBe("whole");
  });

  longTest(
    "no revision may drop the user's acceptance or declare its way to green; what passed is committed",
    async () => {
      const repo = sampleRepo();
      const agent = scriptedAgent({
        "plan-1.yaml": planOf(
          task("easy", {
            replaces: ["hard"],
            declares: ["test-deleted"],
            role: "discovery",
            paths: [],
          }),
        ),
        "hard.sh": "echo It cannot be done.; exit 3",
      });

      const ending = await runGoal(
        repo,
        agent,
        planAssignment(planOf(task("a"), task("hard")), "plan.yaml"),
      );

      expect(ending).toMatchObject({ result: "fail", reason: "failed-wave", cycles: 1 });
      expect(agent.prompt("plan.0", 2)).toMatch(
        /no task has it word for word: run: test -f src\/hard.txt\n- easy declares.*\n- easy only reads/,
      );
      expect(committedFiles(repo)).toEqual(["src/a.txt"]);
      expect(localIssues(repo)).toEqual([expect.stringContaining("It cannot be done.")]);
    },
  );

  test("a planner that never writes a valid plan fails the run and leaves no session open", async () => {
    const repo = sampleRepo({ persistence: "false" });
    const agent = scriptedAgent({ "plan-1.yaml": "I would rather not." });
    expect(await runGoal(repo, agent)).toMatchObject({ result: "fail", reason: "no-valid-plan" });
    expect(agent.calls()).toHaveLength(3);
    expect(repo.has(".orchestrator/state/open")).toBe(false);
  });

  test("an actor's command that cannot be started stops the run, and its task is not carried over", async () => {
    const repo = sampleRepo();
    const { runners } = scriptedAgent({ "plan-1.yaml": planOf(task("a")) });
    const ending = await runGoal(repo, {
      runners: { ...runners, actor: "command:./no-such-agent" },
    });
    expect(ending).toMatchObject({ result: "terminated", reason: "runner-failed" });
    expect(localIssues(repo)).toEqual([]);
  });

  longTest(
    "a question for a person ends the run with the work kept; at a terminal it is asked",
    async () => {
      const repo = sampleRepo({ review: "wave", persistence: "false" });
      const agent = scriptedAgent({
        "plan-1.yaml": planOf(task("a")),
        "a.sh": "echo half > src/a.txt; echo 'STATUS: blocked: which currency?'",
      });
      const critic = scriptedAgent({});
      const { run, ...ending } = await runGoal(repo, {
        runners: { ...agent.runners, critic: critic.runner },
      });

      expect(ending).toMatchObject({
        result: "terminated",
        reason: "needs-answer",
        question: { id: "q1" },
      });
      expect(ending.detail).toContain("which currency?");
      expect(repo.read("src/a.txt")).toBe("half\n");

      // Long enough to be reviewed.
      agent.write({ "a.sh": "seq 30 > src/a.txt; echo 'STATUS: done'" });
      const { results } = await execute(run, { ...SILENT, ask: async () => "retry" });
      expect(results).toMatchObject([{ result: "pass" }]);
      expect(critic.calls()).toEqual(["review.1"]);
    },
  );

  longTest(
    "Ctrl-C ends every process and exits 130; a driver that is killed leaves none to its successor",
    async () => {
      const repo = sampleRepo();
      const agent = scriptedAgent({ "plan-1.yaml": planOf(task("a")), "a.sh": HANG });

      const start = (...args: string[]) =>
        spawn(process.execPath, [join(PLUGIN_ROOT, "scripts/wavegate.mjs"), "run", ...args], {
          cwd: repo.root,
          env: cleanEnv(),
        });

      const first = start("Sample goal", "--runner", agent.runner);
      const child = await agent.hanging();
      first.kill("SIGINT");

      const [output, [code]] = await Promise.all([text(first.stdout), once(first, "exit")]);
      expect(JSON.parse(output)).toMatchObject({ result: "terminated", reason: "user-abort" });
      expect([code, isAlive(child)]).toEqual([130, false]);

      agent.forget("pid");
      const second = start("--resume");
      const orphan = await agent.hanging();
      second.kill("SIGKILL");
      await once(second, "exit");
      agent.forget("a.sh");

      const last = await wavegate(["run", "--resume"], { cwd: repo.root });
      expect(last.json).toMatchObject({ result: "pass", cycles: 1 });
      expect(agent.calls()).toEqual(["plan.0", "a", "a", "a"]);
      // Only Linux shows another process's environment.
      if (process.platform === "linux") expect(isAlive(orphan)).toBe(false);
      else process.kill(orphan);
    },
  );
});

test.skipIf(process.platform === "win32")(
  "after a veto the run is to be resumed, not stepped by hand",
  async () => {
    const extensions = [{ on: "before-wave", command: "echo frozen; exit 2" }];
    const repo = sampleRepo(
      {},
      { ".orchestrator/policy/extensions.json": JSON.stringify({ version: 1, extensions }) },
    );
    const agent = scriptedAgent({ "plan-1.yaml": planOf(task("a")) });
    const { json } = await wavegate(["run", "Sample goal", "--runner", agent.runner], {
      cwd: repo.root,
    });

    expect(json).toMatchObject({
      result: "terminated",
      resume: expect.stringContaining("--resume"),
    });
    expect(json.detail).toMatch(/frozen\n.* then resume the run\.$/);
  },
);
