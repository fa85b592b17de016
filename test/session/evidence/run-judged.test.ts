import { join } from "node:path";
import { expect, test } from "vitest";
import { runJudged } from "../../../scripts/src/session/copy/run-judged.ts";
import { scratchDir } from "../../support/scratch.ts";

function run(command: string) {
  const root = scratchDir({
    "red.sh": "echo one; echo usage; exit 3",
    // As with Python and Node, a closed pipe ends it with an ordinary code.
    "long.sh": "trap '' PIPE; while echo line; do :; done; exit 1",
    "suites.sh": [1, 0]
      .map((n) => `echo 'running ${n} tests'; echo 'test result: ok. ${n} passed; 0 failed;'`)
      .join("\n"),
  });
  return runJudged(root, { command, timeoutSeconds: 60 }, join(root, "out.log"));
}

test.each([
  "sh red.sh | tail -1",
  "sh red.sh 2>&1 | head -1",
  "sh red.sh | tee log",
  "sh red.sh | grep one | sort | tail -1 >last",
  "sh red.sh | grep -v one",
  "yes | sh red.sh | cat",
  "cd . && (sh red.sh | tail -1) && echo ok",
  "sh red.sh test | tee log && echo ok",
  "sh -c 'sh red.sh | tail -1'",
  "sh <<EOF | tail -1\nexit 3\nEOF",
])("%s fails", async (command) => expect((await run(command)).exitCode).toBe(3));

test.each([
  "sh red.sh | grep -q usage",
  "yes | grep -q y",
  "yes | head -1",
  "sh long.sh | head -2 | tail -1",
  "! sh red.sh | grep secret",
  "! sh red.sh | tail -1 | grep -q one",
  "echo a | grep FAIL | tail -1",
  "sh red.sh | tee out && grep -q usage out",
  'test "$(sh red.sh | tail -1)" = usage',
  "sh red.sh | tail -1 || echo expected # a comment",
  "sh suites.sh | tail -2",
])("%s passes", async (command) => expect((await run(command)).passed).toBe(true));

test("a runner that ran no test fails, even where a filter hides its counts", async () => {
  const result = await run("printf '\\n  0 passing (2ms)\\nend\\n' | tail -1");
  expect(result).toMatchObject({ exitCode: 0, passed: false, ranNoTests: true, tail: "end" });
});
