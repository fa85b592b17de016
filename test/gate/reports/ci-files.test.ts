import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { PLUGIN_ROOT, runProgram } from "../../support/cli.ts";
import { makeRepo } from "../../support/repo.ts";
import { scratchDir } from "../../support/scratch.ts";

const load = (path) => parse(readFileSync(join(PLUGIN_ROOT, path), "utf8"));
const action = load("action.yml");
const [step] = action.runs.steps;
const job = load("templates/ci/gitlab-gate.yml")[".wavegate"];
const NO_COMMIT = "0".repeat(40);

/** A branch whose checks pass, and whose one commit adds a debug artifact. */
function branchWithArtifact() {
  const config =
    "## Session Config\n\ntest-command: node -e 0\ntypecheck-command: skip\nlint-command: skip\n";
  const repo = makeRepo({ "CLAUDE.md": config });
  repo.addRemote();

  const base = repo.git("rev-parse", "HEAD");
  repo.git("switch", "--quiet", "--create", "feature");
  repo.write({ "a.js": "debugger;\n" });
  repo.commit();
  return { repo, base };
}

/** Runs the action's step as a runner does: expressions are filled in, and the script is a file. */
async function runAction(repo, inputs, event) {
  const folder = scratchDir({ script: step.run, summary: "" });
  const context = { ...event };
  for (const [name, input] of Object.entries(action.inputs)) {
    context[`inputs.${name}`] = inputs[name] ?? input.default;
  }

  const evaluate = (text) =>
    text
      .match(/[\w.-]+/g)
      .map((name) => context[name])
      .find(Boolean) ?? "";

  const env = {
    ...Object.fromEntries(Object.entries(step.env).map(([name, text]) => [name, evaluate(text)])),
    ...{
      CI: "true",
      GITHUB_ACTIONS: "true",
      GITHUB_ACTION_PATH: PLUGIN_ROOT,
      GITHUB_STEP_SUMMARY: join(folder, "summary"),
    },
  };

  const result = await runProgram(process.execPath, [join(folder, "script")], {
    cwd: repo.root,
    env,
  });

  return {
    code: result.code,
    stderr: result.stderr,
    summary: readFileSync(env.GITHUB_STEP_SUMMARY, "utf8"),
  };
}

test("the action fails a pull request, annotates its line, and keeps its inputs as text", async () => {
  const { repo, base } = branchWithArtifact();
  const junit = "a $(b) 'c';.xml";
  const { code, stderr, summary } = await runAction(
    repo,
    { junit },
    { "github.event.pull_request.base.sha": base },
  );

  expect(step.run).not.toContain("${{");
  expect(code).toBe(2);
  expect(stderr).toContain("::error file=a.js,line=1,title=debug-artifacts::");
  expect(summary).toContain("## Quality gate failed");
  expect(repo.read(junit)).toContain('failures="1"');
});

test("the action measures a new branch from the default branch, and warns where it finds no base", async () => {
  const { repo } = branchWithArtifact();

  const push = (branch) =>
    runAction(
      repo,
      {},
      { "github.event.before": NO_COMMIT, "github.event.repository.default_branch": branch },
    );

  expect((await push("main")).code).toBe(2);
  expect(await push("absent")).toMatchObject({
    code: 0,
    stderr: expect.stringContaining("No base commit was found"),
  });
});

test.skipIf(process.platform === "win32").each(["a merge request", "a new branch"])(
  "the GitLab job fails %s and writes the reports that it declares",
  async (pipeline) => {
    const { repo, base } = branchWithArtifact();
    const env = { CI: "true", WAVEGATE_HOME: PLUGIN_ROOT, CI_COMMIT_BEFORE_SHA: NO_COMMIT };
    Object.assign(
      env,
      pipeline === "a new branch"
        ? { CI_DEFAULT_BRANCH: "main" }
        : { CI_MERGE_REQUEST_DIFF_BASE_SHA: base },
    );

    expect(
      (await runProgram("sh", ["-ec", job.script.join("\n")], { cwd: repo.root, env })).code,
    ).toBe(2);
    expect(JSON.parse(repo.read(job.artifacts.reports.codequality))).toMatchObject([
      { location: { path: "a.js" } },
    ]);
    expect(repo.read(job.artifacts.reports.junit)).toContain('failures="1"');
  },
);

test("with `integrity`, the action fails a pull request that skips a test", async () => {
  const { repo } = branchWithArtifact();
  const since = repo.git("rev-parse", "HEAD");
  repo.write({ "a.test.js": 'it.skip("adds", () => expect(add(1, 2)).toBe(3));\n' });
  repo.commit();

  const { code, stderr } = await runAction(repo, { since, integrity: "true" }, {});
  expect(code).toBe(2);
  expect(stderr).toContain('::error file=a.test.js,line=1,title=test-skipped::"adds" is skipped.');
});
