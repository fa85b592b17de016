import { execSync } from "node:child_process";
import { expect, test } from "vitest";
import { cleanEnv } from "../support/env.ts";
import { drive, sampleRepo, task } from "../support/session.ts";

test("an agent can run a failed check whose command is masked in its brief", async () => {
  const repo = sampleRepo({ "test-command": "`DB_PASSWORD=hunter2 test ! -f src/a.txt`" });
  const session = drive(repo);
  await session.begin([task("a")]);
  await session.finish("a");

  const brief = session.brief(await session.next(), "fix.1");
  expect(brief).toContain("DB_PASSWORD=[secret] test");
  expect(brief).not.toContain("hunter2");

  const [, command] = /`(node .* gate --only) <check>`/.exec(brief);
  const runCheck = () =>
    execSync(`${command} test`, { cwd: repo.root, env: cleanEnv(), stdio: "pipe" });
  expect(runCheck).toThrow(expect.objectContaining({ status: 2 }));

  repo.git("clean", "--force", "src");
  expect(JSON.parse(runCheck().toString()).passed).toBe(true);
});
