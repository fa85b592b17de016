import { expect, test } from "vitest";
import { byName, gateRepo, installTools, setEnv } from "./gate-rig.ts";

/** A runner that answers any selection with `said`, and whose whole suite fails. */
async function runNamed(program: string, file: string, said: string, exitCode: number) {
  installTools({
    [program]: `[ "$*" = test ] && exit 3\ncat <<'END'\n${said}\nEND\nexit ${exitCode}`,
  });
  const repo = gateRepo({ commands: { test: `${program} test` } }, { [file]: "" });
  return byName(await repo.gate({ variant: "per-file", files: [file] })).test;
}

test.each([
  [
    "dotnet",
    "ATests.cs",
    "No test matches the given testcase filter `FullyQualifiedName~ATests` in A.dll",
    0,
  ],
  ["mvn", "ATest.java", "[INFO] BUILD SUCCESS", 0],
  ["gradle", "ATest.java", "> No tests found for given includes: [ATest](--tests filter)", 1],
  ["cargo", "src/tests/a.rs", "error: no test target named `a` in default-run packages", 101],
  [
    "go",
    "e2e/a_test.go",
    "package m/e2e: build constraints exclude all Go files in /project/e2e",
    1,
  ],
])(
  "the whole suite decides where %s finds no test in %s",
  async (program, file, said, exitCode) => {
    expect(await runNamed(program, file, said, exitCode)).toMatchObject({
      status: "fail",
      command: `${program} test`,
      note: expect.stringContaining("found no tests"),
    });
  },
);

test("a narrowed run stands where the runner counted tests", async () => {
  const said = "[INFO] Tests run: 1, Failures: 0, Errors: 0, Skipped: 0\n[INFO] BUILD SUCCESS";
  expect(await runNamed("mvn", "ATest.java", said, 0)).toMatchObject({ status: "pass", total: 1 });
});

test("pnpm's silent success with no test script is no pass", async () => {
  installTools({ pnpm: 'exec "$@"' });
  const repo = gateRepo({ commands: { test: "pnpm test --run" } }, { "package.json": "{}" });
  const run = await repo.gate();
  expect(run.passed).toBe(false);
  expect(byName(run).test).toMatchObject({
    status: "skip",
    note: "package.json has no test script.",
  });

  setEnv("CI", "true");
  expect(byName(await repo.gate()).test.status).toBe("fail");
});
