import { expect, test } from "vitest";
import {
  afterAllowances,
  grantAllowance,
  spendAllowance,
} from "../../scripts/src/guard/allow-once.ts";
import { wavegate } from "../support/cli.ts";
import { makeRepo } from "../support/repo.ts";
import { judge } from "./support.ts";

test("an allowance from the CLI covers its own rule once, is logged, and leaves git clean", async () => {
  const { root, read, git } = makeRepo();
  expect((await wavegate(["guard", "allow-once", "git-reset-hard"], { cwd: root })).json.rule).toBe(
    "git-reset-hard",
  );

  const spent = ["git-push-force", "git-reset-hard", "git-reset-hard"].map((rule) =>
    spendAllowance(root, rule),
  );
  expect(spent).toEqual([false, true, false]);
  expect(read(".orchestrator/state/allowances/log.jsonl")).toMatch(/"granted".*\n.*"spent"/);
  expect(git("status", "--porcelain")).toBe("");
});

test("a call that breaks two rules needs two allowances", () => {
  const { root } = makeRepo();
  const { verdict } = judge("git reset --hard && git push -f");
  grantAllowance(root, "git-reset-hard");
  expect(afterAllowances(root, verdict)).toMatchObject({ rule: "git-push-force" });
  grantAllowance(root, "git-push-force");
  expect(afterAllowances(root, verdict)).toEqual({ decision: "allow" });
  expect(afterAllowances(root, verdict)).toMatchObject({ rule: "git-reset-hard" });
});

test("an allowance expires", () => {
  const { root } = makeRepo();
  grantAllowance(root, "../odd rule", Date.now() - 11 * 60_000);
  expect(spendAllowance(root, "../odd rule")).toBe(false);
});

test("a misspelt rule is refused with the nearest one", async () => {
  const { code, json } = await wavegate(["guard", "allow-once", "git-reset-hrad"], {
    cwd: makeRepo().root,
  });
  expect(code).toBe(1);
  expect(json.error.message).toContain('"git-reset-hard"');
});

test("explain shows the verdict under the project's settings, and warns of a corrupt policy", async () => {
  const { root, write, git } = makeRepo({ ".orchestrator/policy/blocked-commands.json": "{" });
  write({ "new.txt": "new" });
  git("stash", "--include-untracked");
  const explain = () => wavegate(["guard", "explain", "git stash drop > log.txt"], { cwd: root });
  const { json, stderr } = await explain();
  expect(json).toMatchObject({
    decision: "deny",
    rule: "git-stash-drop",
    writes: [{ path: `${root}/log.txt` }],
  });
  expect(stderr).toContain("default rules are in force");

  write({ "CLAUDE.md": "## Session Config\n\nallow-destructive-ops: true\n" });
  expect((await explain()).json.decision).toBe("allow");
});
