import { expect, test } from "vitest";
import { scriptedCoordinator, scriptedWorker } from "../host/support/coordinator.ts";
import { startHost } from "../host/support/host.ts";
import { write } from "../host/support/script.ts";
import { PLUGIN_ROOT } from "../support/cli.ts";
import { longTest } from "../support/long.ts";
import { committedFiles, localIssues } from "../support/session.ts";
import { projectWith, runner, statuses, withWorkflow } from "./support.ts";

const BUGGY = {
  "src/add.sh": "echo $(($1 - $2))\n",
  "test/zero.sh": '[ "$(sh src/add.sh 1 0)" = 1 ]\n',
};
const SHELL_TESTS = { "test-command": "`for t in test/*.sh; do sh $t || exit 1; done`" };
const NEW_TEST = `echo '[ "$(sh src/add.sh 1 2)" = 3 ]' > test/sum.sh`;

test("bugfix proves the fix with the test that reproduced the bug", async () => {
  const { repo, run } = projectWith(SHELL_TESTS, BUGGY);
  const agent = runner(`case $WAVEGATE_TASK in
    reproduce) ${NEW_TEST} ;;
    fix) grep -q "1 + 2 gives -1" "$WAVEGATE_BRIEF_FILE" && echo 'echo $(($1 + $2))' > src/add.sh
      echo 'Commit: Add instead of subtracting' ;;
  esac`);

  const { json } = await run("run", "bugfix", "1 + 2 gives -1", agent);
  expect(json.result).toBe("pass");
  expect(json.evidence.passed).toMatchObject([
    { id: "reproduce", proved: 0, held: 0 },
    { id: "fix", proved: 1 },
  ]);
  expect(repo.git("log", "-1", "--format=%B")).toMatch(
    /^Add instead of subtracting\n\nbugfix: 1 \+ 2 gives -1/,
  );
  expect(committedFiles(repo)).toEqual(["src/add.sh", "test/sum.sh"]);
});

longTest.each([
  ["writes no failing test", "reproduce) echo true > test/sum.sh ;;"],
  ["breaks the code to make a test fail", "reproduce) echo exit > src/add.sh ;;"],
  [
    "bends the test",
    `reproduce) ${NEW_TEST} ;; *) echo true > test/zero.sh; echo true > test/sum.sh ;;`,
  ],
])("bugfix fails where the agent %s", async (_, cases) => {
  const { repo, run } = projectWith(SHELL_TESTS, BUGGY);
  const { code } = await run(
    "run",
    "bugfix",
    "it is wrong",
    runner(`case $WAVEGATE_TASK in ${cases} esac`),
  );
  expect(code).toBe(2);
  expect(repo.git("show", "HEAD:src/add.sh")).toBe(BUGGY["src/add.sh"].trim());
  expect(repo.git("show", "HEAD:test/zero.sh")).toBe(BUGGY["test/zero.sh"].trim());
});

longTest("improve reaches the 0 for which grep exits 1, and names its command", async () => {
  const { repo, run } = projectWith({}, { "src/n.txt": "TODO\nTODO\nkeep\n" });
  const agent = runner(`case $WAVEGATE_TASK in
    *.try1) grep -q "judges your work" "$WAVEGATE_BRIEF_FILE" && printf 'TODO\\nkeep\\n' > src/n.txt ;;
    *.try2) grep -q 'eval "' "$WAVEGATE_BRIEF_FILE" || echo keep > src/n.txt ;;
  esac`);

  await run("run", "improve", "grep -c TODO src/n.txt", agent);
  expect(repo.git("log", "-1", "--format=%s")).toBe("Improve the metric: from 2 to 0");
});

longTest("improve puts back what does not help, and files no issue for it", async () => {
  const { repo, run } = projectWith({}, { "src/n.txt": "5\n" });
  const agent = runner(`case $WAVEGATE_TASK in
    *.try1) echo 3 > src/n.txt; touch src/junk ;;
    *.try2) grep -q "3 is no better" "$WAVEGATE_BRIEF_FILE" && echo 8 > src/n.txt ;;
    *.try3) echo BROKEN 20 > src/n.txt ;;
  esac`);

  const { json } = await run("run", "improve", "higher cat src/n.txt", agent);
  expect(json.detail).toContain("from 5 to 8, with 1 of 4 attempts kept");
  expect([json.result, committedFiles(repo), localIssues(repo)]).toEqual([
    "pass",
    ["src/n.txt"],
    [],
  ]);
  expect(repo.git("status", "--porcelain")).toBe("");
});

longTest("`each` makes a task of each item, as far as the budget goes", async () => {
  const steps = [
    { id: "list", run: `echo '[{"title": "one"}, "two"]'` },
    { id: "look", each: "list", prompt: "Look." },
    { id: "keep", needs: "look", run: 'printf %s "$WAVEGATE_OUTPUT_LOOK" > reports' },
  ];
  const agent = runner('echo "done: $(grep -Eow "one|two" "$WAVEGATE_BRIEF_FILE" | head -1)"');

  const { repo, run } = withWorkflow(steps);
  await run("run", "mine", agent);
  expect(JSON.parse(repo.read("reports"))).toEqual(["one", "two"]);

  const tight = withWorkflow(steps, { budget: { agents: 1 } });
  expect(statuses(await tight.run("run", "mine", agent))).toMatchObject({ look: "failed" });
});

longTest("/workflow runs in the editor, and /close commits", async () => {
  const { repo } = projectWith(SHELL_TESTS, BUGGY);
  const host = await startHost({
    cwd: repo.root,
    pluginDir: PLUGIN_ROOT,
    scripts: {
      main: scriptedCoordinator({}),
      "task=reproduce]": scriptedWorker((root) => [
        write(`${root}/test/sum.sh`, '[ "$(sh src/add.sh 1 2)" = 3 ]\n'),
      ]),
      "task=fix]": scriptedWorker((root) => [
        { name: "Read", input: { file_path: `${root}/src/add.sh` } },
        write(`${root}/src/add.sh`, "echo $(($1 + $2))\n"),
      ]),
    },
  });

  expect((await host.say("/workflow bugfix it's wrong")).text).toContain(
    "The workflow bugfix passed",
  );
  await host.say("/close");
  expect(committedFiles(repo)).toEqual(["src/add.sh", "test/sum.sh"]);
});
