import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { parse } from "yaml";
import { CLAIM_MS, claimStory } from "../../scripts/src/autopilot/backlog/claims.ts";
import { emitJobs, preview } from "../../scripts/src/autopilot/backlog/preview.ts";
import { dependenciesOf } from "../../scripts/src/autopilot/backlog/ready-issues.ts";
import { execute } from "../../scripts/src/autopilot/execute.ts";
import { isAlive } from "../../scripts/src/process/alive.ts";
import { PLUGIN_ROOT, wavegate } from "../support/cli.ts";
import { longTest } from "../support/long.ts";
import { gitIn, makeRepo } from "../support/repo.ts";
import { scratchDir } from "../support/scratch.ts";
import { localIssues, task } from "../support/session.ts";
import { attachRemote, startBackend } from "../tracker/support/world.ts";
import {
  backlogRepo,
  HANG,
  issueFile,
  PLAN_PER_ISSUE,
  planOf,
  runIn,
  SILENT,
  scriptedAgent,
} from "./support.ts";

function cloneOf(remote: string) {
  const root = scratchDir();
  gitIn(root, "clone", "--quiet", remote, ".");
  return { root, remote: "origin" };
}

test.each([
  ["Depends on #12", [12]],
  ["**Blocked by:** #1, #2 and #3. See also #9", [1, 2, 3]],
  ["## Dependencies\r\n\r\n- [ ] #4\r\n- [x] #5\r\n\r\nRelates to #6", [4, 5]],
  ["This needs care, as #7 showed. Requires other/repo#8", []],
])("%j depends on %j", (body, issues) => {
  expect(dependenciesOf(body)).toEqual(issues);
});

test("of four clones that race for a story, one gets it; the same when its claim has expired", async () => {
  const remote = makeRepo().addRemote();
  const clones = Array.from({ length: 4 }, () => cloneOf(remote));

  const race = async (round: string) =>
    (await Promise.all(clones.map((clone, at) => claimStory(clone, 7, `${round}-${at}`)))).filter(
      (claim) => claim !== undefined,
    );

  const first = await race("first");
  expect(first).toHaveLength(1);
  expect(await first[0].renew()).toBe(true);
  expect(await claimStory(clones[0], 7, "late")).toBeUndefined();

  await first[0].release();

  const expired = await claimStory(clones[0], 7, "crashed", -1);
  expect(await race("second")).toHaveLength(1);
  expect(await expired?.renew()).toBe(false);

  await expired?.release();
  expect(gitIn(remote, "for-each-ref", "refs/wavegate")).toContain("claims/7");
});

test("a remote that refuses claims is an error, not a lost race", async () => {
  const remote = makeRepo().addRemote();
  gitIn(remote, "config", "receive.hideRefs", "refs/wavegate");
  await expect(claimStory(cloneOf(remote), 7, "run")).rejects.toThrow(
    "Could not push a claim to origin",
  );
});

test("--multi-story is a dry run by default, which changes nothing and holds back what depends on an open issue", async () => {
  const repo = backlogRepo([
    issueFile("Base"),
    issueFile("On top", "Depends on #1"),
    issueFile("$(urgent)", "Depends on #99", ["status:ready", "priority:critical"]),
    issueFile("Not ready", "", []),
    issueFile("Has a branch"),
    issueFile("One too many"),
  ]);

  repo.git("branch", "wavegate/issue-5");
  const { json } = await wavegate(["autopilot", "--multi-story", "--max-stories=2"], {
    cwd: repo.root,
  });
  expect(json).toMatchObject({
    dry_run: true,
    limits: { max_stories: 2, max_hours: 8, inactivity_timeout: 300, stall_seconds: 600 },
    plan: [
      { issue: 3, session_type: "deep" },
      { issue: 1, branch: "wavegate/issue-1" },
    ],
    held: [{ issue: 2, reason: "It depends on #1." }, { issue: 5 }],
  });
  expect(repo.git("status", "--short", "--ignored")).toBe("");

  expect(emitJobs(json, "github-matrix")).toEqual({
    include: [3, 1].map((issue) => ({ issue, branch: `wavegate/issue-${issue}` })),
  });

  const template = parse(
    readFileSync(join(PLUGIN_ROOT, "templates/autopilot/gitlab-story.yml"), "utf8"),
  );
  const job = parse(JSON.stringify(emitJobs(json, "gitlab-pipeline")))["story-3"];
  expect(template[job.extends].script.at(-1)).toContain(`--story "$${Object.keys(job.variables)}"`);
  expect(job.variables).toEqual({ WAVEGATE_STORY: "3" });

  const named = await preview(runIn(repo.root, "multi-story", { stories: [2, 4] }));
  expect(named).toMatchObject({ plan: [], held: [{ issue: 2 }, { issue: 4 }] });
  expect(emitJobs(named, "gitlab-pipeline")).toHaveProperty("no-stories.script");
});

describe.skipIf(process.platform === "win32")("autopilot --multi-story --apply", () => {
  longTest(
    "a story that stalls does not stop its neighbour, which gets a branch and a draft merge request",
    async () => {
      const service = await startBackend("gitlab");
      for (const title of ["Good", "Stalls", "Claimed"]) {
        await service.seed({ title, labels: ["status:ready"] });
      }

      const repo = backlogRepo([], { vcs: "gitlab" });
      const remote = attachRemote(repo, service.remote);
      await claimStory(cloneOf(remote), 3, "another-runner");

      const agent = scriptedAgent({
        "plan.sh": `[ "$issue" = 2 ] && { ${HANG}; }; ${PLAN_PER_ISSUE}`,
      });
      const flags = [
        "--multi-story",
        "--apply",
        "--draft-mr=on-loop-start",
        "--stall-seconds=6",
        "--runner",
        agent.runner,
      ];

      const { code, json } = await wavegate(["autopilot", ...flags], {
        cwd: repo.root,
        env: { ...service.env, ...repo.env },
      });

      expect(json.results).toMatchObject([
        { issue: 1, result: "pass", branch: "wavegate/issue-1" },
        {
          issue: 2,
          result: "terminated",
          reason: "stall-timeout",
          worktree: expect.stringMatching(/issue-2$/),
        },
      ]);
      expect([code, json.kill_switch]).toEqual([2, null]);
      expect(json.notes).toContain("#3 was taken by another runner.");
      expect(gitIn(remote, "diff", "--name-only", "main", "wavegate/issue-1", "--", "src")).toBe(
        "src/t1.txt",
      );
      expect(gitIn(remote, "for-each-ref", "--format=%(refname)", "refs/wavegate")).toBe(
        "refs/wavegate/claims/3",
      );

      const pulls = await service.pulls();
      expect(pulls.map(({ draft, body }) => [draft, body.includes("Closes #1")]).sort()).toEqual([
        [true, false],
        [true, true],
      ]);
    },
  );

  longTest(
    "--draft-mr on-green opens a draft for the story that passes, and none for the one that fails",
    async () => {
      const service = await startBackend("gitlab");
      for (const title of ["Good", "Fails"]) {
        await service.seed({ title, labels: ["status:ready"] });
      }

      const repo = backlogRepo([], { vcs: "gitlab" });
      attachRemote(repo, service.remote);
      const agent = scriptedAgent({ "plan.sh": PLAN_PER_ISSUE, "t2.sh": "echo 'STATUS: failed'" });
      const flags = [
        "--multi-story",
        "--apply",
        "--draft-mr=on-green",
        "--max-cycles=1",
        "--runner",
        agent.runner,
      ];

      const { json } = await wavegate(["autopilot", ...flags], {
        cwd: repo.root,
        env: { ...service.env, ...repo.env },
      });

      expect(json.results).toMatchObject([{ result: "pass" }, { result: "fail" }]);
      expect(await service.pulls()).toMatchObject([
        { draft: true, body: expect.stringContaining("Closes #1") },
      ]);
    },
  );

  test("a runner whose claim was taken over stops its agent, and leaves the new claim alone", async () => {
    const repo = backlogRepo([issueFile("One")]);
    const remote = repo.addRemote();
    const agent = scriptedAgent({ "plan.sh": HANG });
    const intervals = vi.spyOn(globalThis, "setInterval");
    onTestFinished(() => intervals.mockRestore());

    const run = runIn(repo.root, "multi-story", agent);
    const ending = execute(run, SILENT);
    const child = await agent.hanging();
    gitIn(remote, "update-ref", "-d", "refs/wavegate/claims/1");

    const rival = await claimStory(cloneOf(remote), 1, "another-runner");
    const [heartbeat] = intervals.mock.calls.find(([, every]) => every === CLAIM_MS / 3);
    heartbeat();

    expect((await ending).results).toMatchObject([{ result: "terminated", reason: "claim-lost" }]);
    expect(isAlive(child)).toBe(false);
    expect((await execute(run, SILENT)).notes).toEqual([
      "#1 is not resumed: another runner has claimed it.",
    ]);
    expect(await rival?.renew()).toBe(true);
  });

  test("a plan with git work goes back to the planner, and no agent starts on it", async () => {
    const repo = backlogRepo([issueFile("Prune branches")]);
    const prune = task("prune", { git: true, role: "finalization", paths: [], issue: 1 });
    const agent = scriptedAgent({ "plan-1.yaml": planOf(prune) });
    const { results } = await execute(runIn(repo.root, "multi-story", agent), SILENT);
    expect(results).toMatchObject([{ result: "fail", reason: "no-valid-plan" }]);
    expect(agent.prompt("plan.0", 2)).toContain("prune is git work");
    expect(agent.calls()).not.toContain("prune");
  });

  longTest(
    "two clones that start at once never take the same story, and total silence ends each run",
    async () => {
      const remote = backlogRepo([issueFile("One"), issueFile("Two")]).addRemote();
      // Neither falls silent, and lets go of its story, before both have one.
      const meet =
        'while [ "$(wc -l < "$scripts/calls.log")" -lt 2 ]; do echo waiting; sleep 0.2; done; sleep 300';
      const { runners } = scriptedAgent({ "plan.sh": meet });
      const limits = { max_stories: 1, inactivity_timeout: 1 };
      const runs = [cloneOf(remote), cloneOf(remote)].map(({ root }) =>
        runIn(root, "multi-story", { runners, limits }),
      );
      const endings = await Promise.all(runs.map((run) => execute(run, SILENT)));

      expect(endings.flatMap(({ results }) => results.map(({ issue }) => issue)).sort()).toEqual([
        1, 2,
      ]);
      expect(endings.map(({ kill_switch }) => kill_switch)).toEqual([
        "stall-timeout",
        "stall-timeout",
      ]);
    },
  );

  longTest(
    "stories that each file a carryover merge into the checkout without a conflict",
    async () => {
      const repo = backlogRepo([issueFile("One")]);
      repo.write({ ".orchestrator/issues/2.md": issueFile("Not committed") });
      const fail = "echo 'STATUS: failed'";
      const { runners } = scriptedAgent({
        "plan.sh": PLAN_PER_ISSUE,
        "t1.sh": fail,
        "t2.sh": fail,
      });

      const { notes } = await execute(
        runIn(repo.root, "multi-story", { runners, limits: { max_cycles: 1 } }),
        SILENT,
      );
      expect(notes).toEqual([
        expect.stringContaining("delete your uncommitted .orchestrator/issues/2.md"),
      ]);

      rmSync(join(repo.root, ".orchestrator/issues/2.md"));
      for (const issue of [1, 2]) repo.git("merge", "--no-edit", `wavegate/issue-${issue}`);
      expect(localIssues(repo).filter((text) => text.includes("[Carryover]"))).toHaveLength(2);
    },
  );

  for (const mode of ["autopilot", "multi-story"] as const) {
    longTest(`${mode} starts an issue again where its worktree was deleted`, async () => {
      const repo = backlogRepo([issueFile("One")]);
      const agent = scriptedAgent({
        "plan.sh": PLAN_PER_ISSUE,
        "t1.sh": "echo 'STATUS: blocked: which?'",
      });
      const run = runIn(repo.root, mode, agent);
      const [stopped] = (await execute(run, SILENT)).results;
      rmSync(stopped.worktree, { recursive: true });
      agent.forget("t1.sh");

      expect(await execute(run, SILENT)).toMatchObject({
        results: [{ result: "pass" }],
        notes: [expect.stringContaining("#1 starts again")],
      });
    });
  }

  longTest(
    "a story whose branch the remote refuses is exit 2, so that its CI job is not green",
    async () => {
      const repo = backlogRepo([issueFile("One")]);
      gitIn(repo.addRemote(), "config", "receive.hideRefs", "refs/heads/wavegate");
      const flags = [
        "--multi-story",
        "--apply",
        "--runner",
        scriptedAgent({ "plan.sh": PLAN_PER_ISSUE }).runner,
      ];

      const { code, json } = await wavegate(["autopilot", ...flags], {
        cwd: repo.root,
        env: repo.env,
      });
      expect([code, json.results]).toMatchObject([
        2,
        [{ result: "pass", evidence: { push: { status: "failed" } } }],
      ]);
    },
  );

  test("--setup runs in the worktree, and one that fails leaves no branch behind", async () => {
    const repo = backlogRepo([issueFile("One")]);
    const { runners } = scriptedAgent({});
    const { results, logs } = await execute(
      runIn(repo.root, "multi-story", { runners, setup: "pwd; exit 1" }),
      SILENT,
    );
    expect(results).toMatchObject([
      { result: "terminated", detail: expect.stringContaining("--setup did not finish") },
    ]);
    expect(readFileSync(join(logs, "setup-issue-1.log"), "utf8")).toMatch(/-autopilot\/issue-1\n$/);
    expect(repo.git("for-each-ref", "--format=%(refname)")).toBe("refs/heads/main");
  });
});
