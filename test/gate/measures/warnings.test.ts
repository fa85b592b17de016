import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { EMPTY_OUTPUT } from "../../../scripts/src/gate/check-result.ts";
import { warningsOf } from "../../../scripts/src/gate/measures/warning-lines.ts";
import type { CheckResult } from "../../../scripts/src/gate/types.ts";
import { scratchDir } from "../../support/scratch.ts";
import { byName, gateRepo } from "../gate-rig.ts";

const LINT = `grep -Hn unused *.c | sed 's/:[^:]*$/:1: warning: unused variable/'`;

function project(lint = LINT) {
  const repo = gateRepo({ commands: { lint }, warnings: true }, { "a.c": "a\nb\nunused x\n" });
  return { ...repo, check: async () => byName(await repo.gate()).warnings };
}

describe("warnings", () => {
  test("that were there pass, also on another line of a file that has moved", async () => {
    const repo = project();
    repo.git("mv", "a.c", "b.c");
    repo.write({ "b.c": "\na\nb\nunused x\n" });
    expect(await repo.check()).toMatchObject({ status: "pass", measure: "0 new of 1" });
  });

  test("fail for a new one that reads like an old one", async () => {
    const repo = project();
    repo.write({ "a.c": "unused y\na\nb\nunused x\n" });
    expect(await repo.check()).toMatchObject({
      status: "fail",
      diagnostics: [{ file: "a.c", line: 1 }],
    });
  });

  test("fail for a new one although another has gone", async () => {
    const repo = project();
    repo.write({ "a.c": "a\nb\n", "b.c": "unused y\n" });
    expect(await repo.check()).toMatchObject({ status: "fail", measure: "1 new of 1" });
  });

  test("count on added lines where the base cannot be checked", async () => {
    const repo = project(`test -f b.c && ${LINT}`);
    repo.write({ "b.c": "unused y\n" });
    expect(await repo.check()).toMatchObject({
      diagnostics: [{ file: "b.c" }],
      note: expect.stringContaining("only warnings on added lines"),
    });
  });

  test.each([
    ["clippy-pass", "src/lib.rs", /^warning: unneeded `return` statement$/],
    ["dotnet-build", "Shop/Calc.cs", /^warning: CS0168: .* never used$/],
  ])("are read from %s", (name, file, message) => {
    const root = scratchDir({ [file]: "" });
    const printed = readFileSync(
      join(import.meta.dirname, `../readers/fixtures/${name}.txt`),
      "utf8",
    );
    writeFileSync(join(root, "log"), printed.replaceAll("/project", root));
    const result = { ...EMPTY_OUTPUT, log: join(root, "log") } as CheckResult;
    expect(warningsOf(root, result)).toMatchObject([
      { file, message: expect.stringMatching(message) },
    ]);
  });
});
