import { expect, test } from "vitest";
import { wavegate } from "../support/cli.ts";
import { longTest } from "../support/long.ts";
import { committedFiles, drive } from "../support/session.ts";
import { FILE, statuses, withWorkflow } from "./support.ts";

const waitFor = (file: string) => `until [ -f ${file} ]; do sleep 0.05; done`;

test("input and outputs reach commands as text, and a changed workflow is shown again", async () => {
  const { repo, run } = withWorkflow([
    { id: "say-it", run: 'echo noise >&2; printf "%s\\n" "$WAVEGATE_INPUT"' },
    { id: "keep", needs: "say-it", run: 'printf %s "$WAVEGATE_OUTPUT_SAY_IT" > seen' },
  ]);
  const input = 'it\'s $(touch hit) `touch hit`; "é"\n--x';

  const first = await run("run", "mine", input);
  expect([first.code, first.json.result]).toEqual([0, "pass"]);
  expect(repo.read("seen")).toBe(input);
  expect(repo.git("status", "--porcelain")).toBe("?? seen");
  expect(first.json.detail).toContain("Left uncommitted: seen");
  expect(first.stderr).toContain("id: say-it");

  expect((await run("run", "mine")).stderr).not.toContain("id: say-it");
  repo.write({ [FILE]: `${repo.read(FILE)}# changed\n` });
  expect((await drive(repo).ok(["workflow", "start", "mine"])).workflow.text).toContain(
    "# changed",
  );
  expect((await drive(repo).ok(["go"])).action).toBe("done");
});

test("a step starts as soon as its needs have ended, beside the others", async () => {
  const { run } = withWorkflow([
    { id: "slow", run: waitFor("c"), timeout: 60 },
    { id: "b", run: "true" },
    { id: "c", needs: "b", run: "touch c" },
  ]);
  expect(statuses(await run("run", "mine"))).toEqual({ slow: "passed", b: "passed", c: "passed" });
});

test("`when` branches, a foreseen failure fails nothing, and a loop ends", async () => {
  const { repo, run } = withWorkflow([
    { id: "probe", run: "exit 3" },
    { id: "yes", when: "probe.passed", run: "touch wrong" },
    {
      id: "no",
      when: "probe.failed",
      run: "echo x >> n",
      loop: { max: 5, until: "[ $(wc -l < n) = 3 ]" },
    },
    { id: "after-yes", needs: "yes", run: "touch wrong" },
    { id: "join", needs: ["yes", "no"], script: "echo((await $`wc -l < n`).stdout.trim())" },
    { id: "three", when: "join == 3", run: "true" },
  ]);

  const ran = await run("run", "mine");
  expect(statuses(ran)).toMatchObject({ yes: "skipped", "after-yes": "skipped", three: "passed" });
  expect([ran.code, repo.has("wrong")]).toEqual([0, false]);
});

test("a failure, a loop that never ends and the guard each fail the run", async () => {
  const { repo, run } = withWorkflow([
    { id: "bad", run: "echo why >&2; exit 3" },
    { id: "next", needs: "bad", run: "touch wrong" },
    { id: "loop", run: "echo x >> n", loop: { max: 2, until: "false" } },
    // These are refused by their text, and would be harmless if they ran.
    { id: "evil", run: 'true || eval "$WAVEGATE_INPUT"' },
    { id: "script", script: "await $`true || git push --force origin main`" },
  ]);

  const ran = await run("run", "mine", "git push --force origin main");
  const notes = Object.fromEntries(
    ran.json.evidence.workflow.steps.map(({ id, note }) => [id, note]),
  );
  expect([ran.code, ran.json.result, repo.has("wrong"), repo.read("n")]).toEqual([
    2,
    "fail",
    false,
    "x\nx\n",
  ]);
  expect(notes).toMatchObject({
    bad: "Exit 3, and it printed:\nwhy",
    next: "It needs bad, which failed.",
    evil: expect.stringContaining("The guard refuses"),
    script: expect.stringContaining("The guard refuses"),
  });
});

test("a command that the guard refuses stops the workflow before anything runs", async () => {
  const { repo, run } = withWorkflow([
    { id: "a", run: "touch ran" },
    { id: "b", needs: "a", run: "true || git push --force origin main" },
  ]);
  expect((await run("run", "mine")).code).not.toBe(0);
  expect(repo.has("ran")).toBe(false);
});

test("a metric keeps what improves on a green gate, and the close comes before `after`", async () => {
  const attempts = "case $(cat tries | wc -l) in 1) v=7;; 2) v=9;; 3) v='BROKEN 1';; *) v=5;; esac";
  const { repo, run } = withWorkflow(
    [
      {
        id: "shrink",
        run: `echo >> tries; ${attempts}; echo $v > src/n.txt; touch "src/at-$v"`,
        loop: { max: 4, metric: "cat src/n.txt" },
      },
      { id: "tell", needs: "shrink", after: "close", run: 'echo "$WAVEGATE_COMMIT" > tries' },
    ],
    {},
    {},
    { "src/n.txt": "8\n", ".gitignore": "tries\n" },
  );

  const { json } = await run("run", "mine");
  expect(json.evidence.workflow.steps[0].metric).toEqual({
    first: 8,
    best: 5,
    kept: 2,
    attempts: 4,
  });
  expect(committedFiles(repo)).toEqual(["src/at-5", "src/at-7", "src/n.txt"]);
  expect(repo.git("status", "--porcelain")).toBe("");
  expect(repo.read("tries").trim()).toBe(repo.git("rev-parse", "HEAD"));
});

longTest("a question stops a run with no terminal, which goes on after the answer", async () => {
  const { repo, run } = withWorkflow([
    { id: "once", run: "echo x >> ran; echo the facts" },
    { id: "sure", needs: "once", ask: "Go on?" },
    { id: "do", needs: "sure", run: "touch wrong" },
    { id: "else", when: "sure == no", run: "touch right" },
  ]);

  const { json } = await run("run", "mine");
  expect(json.question.text).toBe("the facts\n\nGo on?");
  await drive(repo).ok(["answer", json.question.id, "no"]);
  const resumed = await wavegate(["run", "--resume"], { cwd: repo.root });

  expect(statuses(resumed)).toMatchObject({ sure: "declined", do: "skipped", else: "passed" });
  expect([resumed.code, repo.read("ran"), repo.has("wrong")]).toEqual([0, "x\n", false]);
});

longTest("the budget ends a command that outlasts it, and starts no other", async () => {
  const { run } = withWorkflow(
    [
      { id: "a", run: "sleep 100" },
      { id: "b", when: "a.failed", run: "true" },
    ],
    { budget: { minutes: 0.05 } },
  );
  const ran = await run("run", "mine");
  expect([ran.code, ran.json.evidence.workflow.steps[1].note]).toEqual([
    2,
    expect.stringContaining("budget"),
  ]);
});
