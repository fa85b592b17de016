import { utimesSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { DEFAULT_CONFIG } from "../../../scripts/src/config/session-config.ts";
import { readFreshness } from "../../../scripts/src/discovery/freshness.ts";
import { readGitState } from "../../../scripts/src/session/overview/git-state.ts";
import { readHostLoad } from "../../../scripts/src/session/overview/host-load.ts";
import { readResources } from "../../../scripts/src/session/overview/resources.ts";
import { makeRepo } from "../../support/repo.ts";
import { scratchDir } from "../../support/scratch.ts";

const inDays = (days) => new Date(Date.now() + (days + 0.5) * 86_400_000);
const MB = 1024 ** 2;
const GB = 1024 ** 3;

test("git state names the branch, its distance, dirty files, stashes and branches to tidy", async () => {
  const repo = makeRepo({ "a b.txt": "" });
  repo.addRemote();
  repo.git("branch", "merged");
  repo.write({ "a b.txt": "1" });
  repo.commit("Second");
  repo.git("branch", "open", repo.git("commit-tree", "HEAD^{tree}", "-p", "HEAD", "-m", "Side"));
  repo.write({ "a b.txt": "2" });
  repo.git("stash");
  repo.write({
    "a b.txt": "3",
    ...Object.fromEntries(Array.from({ length: 30 }, (_, at) => [`new/${at}`, ""])),
  });

  const state = await readGitState(repo.root, {
    recentCommits: 1,
    staleBranchDays: 7,
    now: inDays(8),
  });
  expect(state).toMatchObject({
    branch: "main",
    upstream: "origin/main",
    ahead: 1,
    behind: 0,
    stashes: 1,
    dirty_count: 31,
  });
  expect([state.dirty.length, state.dirty[0], state.merged_branches]).toEqual([
    20,
    "a b.txt",
    ["merged"],
  ]);
  expect(state.recent_commits).toEqual([expect.stringMatching(/^\w+ [\d-]+ Second$/)]);
  expect(state.stale_branches).toEqual(["merged", "open"].map((name) => ({ name, age_days: 8 })));

  repo.git("switch", "--quiet", "--detach");
  const detached = await readGitState(repo.root, {
    recentCommits: 0,
    staleBranchDays: 7,
    now: inDays(7),
  });
  expect(detached).toMatchObject({
    branch: null,
    upstream: null,
    stale_branches: [],
    recent_commits: [],
  });
});

test("a file is as old as its last commit unless it was edited since, and a missing one is stale", async () => {
  const repo = makeRepo({ "touched.md": "", "edited.md": "" });
  repo.write({ "edited.md": "new" });
  for (const file of ["touched.md", "edited.md"]) {
    utimesSync(join(repo.root, file), inDays(8), inDays(8));
  }

  const ssotFiles = ["touched.md", "edited.md", "gone.md"];
  const { ssot, plugin } = await readFreshness(repo.root, {
    ssotFiles,
    ssotDays: 5,
    pluginDays: 9,
    now: inDays(10),
  });

  expect(ssot.map(({ age_days, stale }) => [age_days, stale])).toEqual([
    [10, true],
    [2, false],
    [null, true],
  ]);
  expect(plugin.stale).toBe(true);
});

test.each([
  [8, 1, "ok", 0],
  [3, 1, "warn", 1],
  [8, 40, "warn", 1],
  [1, 4, "critical", 2],
])("%d GB at load %d on four cores is %s", (available, load, verdict, reasons) => {
  const host = { availableBytes: available * GB, totalBytes: 16 * GB, cores: 4, load };
  const resources = readResources(DEFAULT_CONFIG["resource-thresholds"], host);
  expect([resources.verdict, resources.reasons.length]).toEqual([verdict, reasons]);
});

test.skipIf(process.platform !== "linux").each([
  ["no limit", "0::/", { "memory.max": "max\n" }, 900],
  [
    "a limit on a parent group",
    "0::/a/b",
    {
      "a/memory.max": `${500 * MB}\n`,
      "a/memory.current": `${400 * MB}\n`,
      "a/memory.stat": `active_file 1\ninactive_file ${100 * MB}\n`,
    },
    200,
  ],
  [
    "a version 1 limit",
    "4:memory:/docker/a",
    {
      "memory/memory.limit_in_bytes": `${500 * MB}`,
      "memory/memory.usage_in_bytes": `${200 * MB}`,
    },
    300,
  ],
])("available memory counts reclaimable cache, with %s", (_, group, files, expected) => {
  const system = scratchDir({
    "proc/meminfo": `MemFree: 1024 kB\nMemAvailable: ${900 * 1024} kB\n`,
    "proc/self/cgroup": `${group}\n`,
    ...Object.fromEntries(
      Object.entries(files).map(([name, text]) => [`sys/fs/cgroup/${name}`, text]),
    ),
  });
  expect(readHostLoad(system).availableBytes).toBe(expected * MB);
});
