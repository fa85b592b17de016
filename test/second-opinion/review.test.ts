import { join } from "node:path";
import { expect, test } from "vitest";
import { chooseDiff } from "../../scripts/src/second-opinion/choose-diff.ts";
import { wavegate } from "../support/cli.ts";
import { longTest } from "../support/long.ts";
import { scratchDir } from "../support/scratch.ts";
import { drive, idsOf, sampleRepo, task } from "../support/session.ts";
import { startServer } from "../tracker/support/server.ts";

const finding = (more = {}) => ({
  ...{ severity: "high", confidence: 90, file: "src/a.txt", line: 1 },
  message: "The total overflows on large orders",
  ...more,
});

/** A reviewer that runs `before`, and then prints these findings amid other output. */
function reviewer(findings: object[], before = "") {
  const script = `${before}\necho 'thinking {' >&2\ncat <<'END'\nHere:\n${JSON.stringify({ findings }, null, 1)}\nBye\nEND\n`;
  return `command:sh ${join(scratchDir({ "review.sh": script }), "review.sh")}`;
}

function changedRepo() {
  const repo = sampleRepo({}, { ".gitignore": ".env\n" });
  repo.write({ "src/a.txt": "one\ntwo\n", ".env": "X=1\n" });
  const review = (runners: string[], env = {}) =>
    wavegate(["review", ...runners.flatMap((runner) => ["--with", runner])], {
      cwd: repo.root,
      env,
    });
  return { repo, review };
}

test("reviewers work at once and change nothing, and their findings are checked and merged", async () => {
  const { repo, review } = changedRepo();
  const meeting = scratchDir();
  const meet = (me: string, other: string) =>
    `grep -q '^+two' && [ ! -f .env ] || exit 1; rm src/base.txt; touch ${meeting}/${me}; until [ -f ${meeting}/${other} ]; do sleep 0.05; done`;
  const a = reviewer(
    [finding(), finding({ line: 99 }), finding({ confidence: 10, line: 2 })],
    meet("a", "b"),
  );
  const b = reviewer(
    [finding({ severity: "medium" }), finding({ severity: "low", line: 2, message: "Naming" })],
    meet("b", "a"),
  );

  const { code, json } = await review([a, b]);
  expect(code).toBe(2);
  expect(json.findings).toMatchObject([
    { severity: "high", reviewers: [a, b], agreed: true },
    { message: "Naming", reviewers: [b], agreed: false },
  ]);
  expect(repo.git("status", "--porcelain")).toBe("?? src/a.txt");
});

test("a reviewer that failed is named, and is never a pass", async () => {
  const { review } = changedRepo();
  const failing = ["command:echo Looks fine", reviewer([], "trap 'exit 3' EXIT"), "openai:model"];
  const { code, json } = await review([reviewer([]), ...failing]);
  expect([code, json.passed, json.failed]).toEqual([2, false, failing]);
  expect((await review([reviewer([finding({ severity: "low" })])])).code).toBe(0);
  expect((await review(["gemeni"])).json.error.message).toContain('"gemini"');
});

test("an endpoint gets the diff with its secrets masked, at the address in the environment", async () => {
  const { repo, review } = changedRepo();
  const token = `ghp_${"a1B2c3".repeat(6)}`;
  repo.write({ "src/key.txt": `token = "${token}"\n` });
  const content = `\`\`\`json\n${JSON.stringify({ findings: [finding()] })}\n\`\`\``;
  const server = await startServer(() => ({
    status: 200,
    body: { choices: [{ message: { content } }] },
  }));

  const { json } = await review(["openai:qwen3:8b"], { OPENAI_BASE_URL: `${server.url}/v1/` });
  const [{ url, body }] = server.calls;
  expect([url.pathname, body.model, json.findings.length]).toEqual([
    "/v1/chat/completions",
    "qwen3:8b",
    1,
  ]);
  expect(body.messages[0].content).toContain("+two");
  expect(body.messages[0].content).not.toContain(token);
});

test("a ref is a base, a branch to review, or a range", async () => {
  const repo = sampleRepo();
  const commit = (file: string) => {
    repo.write({ [file]: "x" });
    repo.git("add", ".");
    repo.git("commit", "-m", file);
  };
  repo.git("switch", "-qc", "topic");
  commit("topic.txt");
  repo.git("switch", "-q", "main");
  commit("main.txt");
  const filesOf = async (ref: string) => {
    const { from, to } = await chooseDiff(repo.root, ref);
    return repo.git("diff", "--name-only", from, to);
  };

  expect(await Promise.all(["topic", "main..topic", "HEAD", "HEAD~1"].map(filesOf))).toEqual([
    "topic.txt",
    "topic.txt",
    "main.txt",
    "main.txt",
  ]);
  repo.git("switch", "-q", "topic");
  expect(await filesOf("main")).toBe("topic.txt");
  await expect(chooseDiff(repo.root, "--all")).rejects.toThrow("no commit");
});

longTest.each([
  [
    "a grave finding becomes a fix",
    () => reviewer([finding()]),
    (step) => expect(idsOf(step)).toEqual(["fix.1"]),
  ],
  [
    "a failure is a question",
    () => "command:exit 1",
    (step) => expect(step.question.text).toContain("command:exit 1"),
  ],
])("in a session, %s", async (_, runner, check) => {
  const repo = sampleRepo({ review: "wave", reviewers: `["${runner()}"]` });
  const cli = drive(repo);
  await cli.begin([task("a")]);
  await cli.finish("a", { "src/a.txt": "a\n".repeat(30) });
  expect(idsOf(await cli.next())).toEqual(["review.1"]);

  const findings = join(scratchDir({ "r.json": '{"findings": []}' }), "r.json");
  await cli.report("review.1", "done", "--findings", findings);
  check(await cli.next());
});

test("a plan is challenged before it is shown, and revised twice at most", async () => {
  const objecting = reviewer(
    [finding({ file: "plan", message: "No task writes the test" })],
    "grep -q 'goal: Sample goal' || exit 1",
  );
  const cli = drive(sampleRepo({ "plan-review": "true", reviewers: `["${objecting}"]` }));
  await cli.ok(["session", "start"]);

  const steps = [];
  for (const id of ["a", "b", "c"]) steps.push(await cli.submit([task(id)]));
  expect(steps.map(({ action }) => action)).toEqual(["plan", "plan", "await-approval"]);
  expect(steps[2].objections).toEqual(["No task writes the test"]);
});
