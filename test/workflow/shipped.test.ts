// The shipped workflows that agents.test.ts leaves out, each from its start to its end.
import { expect } from "vitest";
import { wavegate } from "../support/cli.ts";
import { longTest } from "../support/long.ts";
import { committedFiles, drive } from "../support/session.ts";
import { startServer, TOKEN } from "../tracker/support/server.ts";
import { attachRemote } from "../tracker/support/world.ts";
import { projectWith, runner, statuses } from "./support.ts";

const ADD = "echo $(($1 + $2))\n";
const FILES = { "src/add.sh": ADD, "test/zero.sh": '[ "$(sh src/add.sh 1 0)" = 1 ]\n' };
const SHELL_TESTS = { "test-command": "`for t in test/*.sh; do sh $t || exit 1; done`" };
const NEW_TEST = `echo '[ "$(sh src/add.sh 1 2)" = 3 ]' > test/sum.sh`;
const TIDY = "echo 'expr $1 + $2' > src/add.sh";

const outputOf = ({ json }, step: string) =>
  json.evidence.workflow.steps.find(({ id }) => id === step).output;

longTest.each([
  ["refactor", TIDY, ["src/add.sh"]],
  ["refactor", `${TIDY}; echo true > test/zero.sh`, undefined],
  ["test-gen", `[ $WAVEGATE_TASK = gaps ] || ${NEW_TEST}`, ["test/sum.sh"]],
  ["test-gen", `[ $WAVEGATE_TASK = gaps ] || { ${NEW_TEST}; ${TIDY}; }`, undefined],
])("%s, where the agent runs %s", async (name, script, committed) => {
  const { repo, run } = projectWith(SHELL_TESTS, FILES);
  const { code } = await run("run", name, "src/add.sh", runner(script));

  expect(code).toBe(committed ? 0 : 2);
  if (committed) expect(committedFiles(repo)).toEqual(committed);
  else expect(repo.git("show", "HEAD:src/add.sh")).toBe(ADD.trim());
});

longTest.each([
  ["spec-review", "spec.md", "review", "Adds two numbers"],
  ["onboard", "", "guide", "src/add.sh"],
])("%s hands its agent the facts, and commits nothing", async (name, input, step, fact) => {
  const { repo, run } = projectWith(SHELL_TESTS, { ...FILES, "spec.md": "- [ ] Adds two numbers" });
  const head = repo.git("rev-parse", "HEAD");
  const agent = runner(`echo "done: saw $(grep -o '${fact}' "$WAVEGATE_BRIEF_FILE" | head -1)"`);

  expect(outputOf(await run("run", name, input, agent), step)).toBe(`saw ${fact}`);
  expect(repo.git("rev-parse", "HEAD")).toBe(head);
});

longTest("heal asks about a workaround, and its agent hears the answer", async () => {
  const { repo, run } = projectWith(SHELL_TESTS, FILES);
  const agent = runner(`case $WAVEGATE_TASK in
    record) ${NEW_TEST} ;;
    workarounds) echo "done: src/add.sh:1 avoids expr" ;;
    heal) grep -A3 "Step remove passed" "$WAVEGATE_BRIEF_FILE" | grep -qx remove && ${TIDY} ;;
  esac`);

  const { json } = await run("run", "heal", "remove the noise in src/add.sh", agent);
  expect(json.question.text).toContain("src/add.sh:1 avoids expr");
  await drive(repo).ok(["answer", json.question.id, "remove"]);

  expect((await wavegate(["run", "--resume"], { cwd: repo.root })).code).toBe(0);
  expect(committedFiles(repo)).toEqual(["src/add.sh", "test/sum.sh"]);
});

longTest("pr-feedback answers a thread once its change is pushed", async () => {
  const said = [{ author: { login: "reviewer" }, body: "Use expr" }];
  const thread = { id: "T1", isResolved: false, path: "src/add.sh", comments: { nodes: said } };
  const answer = ({ url, body }) => {
    if (url.pathname.endsWith("/pulls")) return [{ number: 7, head: { ref: "topic" } }];
    if (url.pathname.endsWith("/check-runs")) return { total_count: 0, check_runs: [] };
    if (url.pathname.endsWith("/status")) return { statuses: [] };
    if (url.pathname !== "/graphql") return [];
    if (body.query.startsWith("mutation")) return { data: said.push(body.variables) };
    const reviewThreads = { pageInfo: {}, nodes: [thread] };
    return { data: { repository: { pullRequest: { reviewThreads } } } };
  };
  const server = await startServer((call) => ({ status: 200, body: answer(call) }));
  const { repo } = projectWith(SHELL_TESTS, FILES);
  attachRemote(repo, "git@github.com:acme/shop.git");
  repo.git("switch", "-qc", "topic");

  const agent = runner(`${TIDY}; printf 'done: It now uses expr.\\nCommit: Add with expr\\n'`);
  const result = await wavegate(["workflow", "run", "pr-feedback", "--push", agent], {
    cwd: repo.root,
    env: { GITHUB_API_URL: server.url, GITHUB_TOKEN: TOKEN },
  });

  expect(statuses(result)).toEqual({ feedback: "passed", address: "passed", reply: "passed" });
  expect(repo.git("log", "-1", "--format=%s")).toBe("Add with expr");
  expect(said[1].body).toContain(`It now uses expr.\n\n${repo.git("rev-parse", "HEAD")}`);
});
