import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { wavegate } from "../support/cli.ts";
import { longTest } from "../support/long.ts";
import { gitIn, makeRepo } from "../support/repo.ts";
import { scratchDir, writeFiles } from "../support/scratch.ts";
import { POLICY } from "./gate-rig.ts";

const GITHUB = { CI: "true", GITHUB_ACTIONS: "true" };
const REQUEST = { ...GITHUB, GITHUB_EVENT_NAME: "pull_request", GITHUB_BASE_REF: "main" };

/** A request that adds `app/ours.js`, after which main has gained `app/theirs.js`. */
function origin() {
  const policy = JSON.stringify({ commands: { typecheck: "skip", test: "true", lint: "skip" } });
  const repo = makeRepo({ [`app/${POLICY}`]: policy });
  const base = repo.git("rev-parse", "HEAD");
  const add = (file: string, text = "debugger;\n") => {
    repo.write({ [file]: text });
    return repo.commit();
  };

  repo.git("checkout", "-qb", "request");
  add("app/ours.js");
  add("app/later.txt", "");
  repo.git("checkout", "-q", "main");
  add("app/theirs.js");
  const merge = (branch: string, from: string, other: string) => {
    repo.git("checkout", "-qb", branch, from);
    repo.git("merge", "-q", "--no-ff", "-m", "Merge", other);
  };
  merge("trial", "main", "request");
  merge("updated", "request", "main");

  const checkOut = (branch: string) => {
    const clone = scratchDir();
    gitIn(clone, "clone", "-q", "--depth=1", "--branch", branch, `file://${repo.root}`, ".");
    gitIn(clone, "checkout", "-q", "--detach");
    return join(clone, "app");
  };
  return { ...repo, base, checkOut };
}

longTest(
  "at depth 1 the scan finds what the change adds, and nothing that its target has gained",
  async () => {
    const { base, checkOut, git } = origin();
    const event = (data: object) => ({
      GITHUB_EVENT_PATH: join(scratchDir({ e: JSON.stringify(data) }), "e"),
    });
    const staleBase = event({
      pull_request: { base: { sha: base }, head: { sha: git("rev-parse", "updated") } },
    });
    const push = { ...GITHUB, GITHUB_EVENT_NAME: "push" };

    const checkouts: [string, NodeJS.ProcessEnv][] = [
      ["trial", { ...REQUEST, ...staleBase }],
      ["updated", { ...REQUEST, ...staleBase }],
      ["request", { ...push, ...event({ before: base }) }],
      [
        "request",
        { ...push, ...event({ before: "0".repeat(40), repository: { default_branch: "main" } }) },
      ],
      ["request", { CI: "true", GITLAB_CI: "true", CI_MERGE_REQUEST_DIFF_BASE_SHA: base }],
    ];
    for (const [branch, env] of checkouts) {
      const { code, json } = await wavegate(["gate"], { cwd: checkOut(branch), env });
      expect([code, json.debug_artifacts.map(({ file }) => file)], branch).toEqual([
        2,
        ["ours.js"],
      ]);
    }
  },
);

test("a base that cannot be fetched is reported as a scan not run", async () => {
  const cwd = origin().checkOut("trial");
  gitIn(cwd, "remote", "set-url", "origin", join(cwd, "gone"));
  const summary = join(scratchDir(), "summary.md");
  const { json, stderr } = await wavegate(["gate"], {
    cwd,
    env: { ...REQUEST, GITHUB_STEP_SUMMARY: summary },
  });

  expect(json).toMatchObject({ scan: { status: "skip" }, base: null });
  expect(stderr).toMatch(/^::warning title=scan::.*the scan of added lines was not run/m);
  expect(readFileSync(summary, "utf8")).toContain("| scan | not run |");
});

test("a ref that a shallow clone cannot relate to HEAD is an error, not a comparison", async () => {
  const cwd = origin().checkOut("request");
  gitIn(cwd, "fetch", "-q", "--depth=1", "origin", "main:refs/remotes/origin/main");
  const { code, stdout, stderr } = await wavegate(["gate", "--session-start-ref", "origin/main"], {
    cwd,
  });
  expect([code, stdout + stderr]).toEqual([1, expect.stringContaining("--unshallow")]);
});

test("reports have paths from the repository's root, ten annotations, and the scan's first", async () => {
  const errors = 'for n in $(seq 60); do echo "a.ts($n,1): error TS2322: No."; done; exit 2';
  const cwd = origin().checkOut("trial");
  const config = JSON.stringify({ commands: { typecheck: errors, test: "skip", lint: "skip" } });
  writeFiles(cwd, { [POLICY]: config });
  const sarif = join(scratchDir(), "out.sarif");
  const { stderr } = await wavegate(["gate", "--sarif", sarif], { cwd, env: REQUEST });

  const files = stderr.match(/(?<=^::error file=)[^,]+/gm);
  expect(files).toEqual(["app/ours.js", ...Array(9).fill("app/a.ts")]);
  expect(readFileSync(sarif, "utf8")).toContain('"uri": "app/a.ts"');
});
