import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { longTest } from "../support/long.ts";
import { drive, idsOf, sampleRepo, task } from "../support/session.ts";

const TEST_FILE =
  'import test from "node:test";\ntest("adds", () => {\n  assert.equal(add(1, 2), 3);\n});\n';

longTest(
  "a skipped test goes back, and the reviewer then gets the diff, the criteria and the gate, but no agent's account",
  async () => {
    const repo = sampleRepo({ review: "wave" }, { "test/add.test.js": TEST_FILE });
    const session = drive(repo);
    repo.write({ "mine.txt": "The user's own\n" });
    await session.begin([
      task("a", { paths: ["src/a.js", "test/**"], accept: [{ says: "It adds" }] }),
    ]);
    repo.write({
      "src/a.js": "// SPEC_DEVIATION: floats are rounded\n",
      "test/add.test.js": TEST_FILE.replace("test(", "test.skip("),
    });
    await session.report("a", "done", "--note", "Trust me");

    const fix = await session.next();
    expect(session.brief(fix, "fix.1")).toContain("test/add.test.js:2: test-skipped");

    await session.finish("fix.1", { "test/add.test.js": TEST_FILE });

    const review = await session.next();
    expect(review.tasks).toMatchObject([{ kind: "review", agent: "wavegate:session-reviewer" }]);

    const brief = session.brief(review, "review.1");
    const [diff, criteria, gate] = [...brief.matchAll(/^- .*: (\S+\.txt)$/gm)].map(([, file]) =>
      readFileSync(file, "utf8"),
    );
    expect(diff.match(/^\+\+\+ .*/gm)).toEqual(["+++ b/src/a.js"]);
    expect(criteria).toContain("a#1: It adds");
    expect(gate).toContain("test pass");
    expect(brief + criteria).not.toContain("Trust me");

    expect((await session.report("review.1")).problems).toEqual([
      "The report file is missing or empty.",
    ]);
    expect(idsOf(await session.next())).toEqual(["review.1"]);

    repo.write({
      ".git/review": JSON.stringify({
        criteria: [{ id: "a#1", verdict: "met", evidence: "src/a.js:1" }],
        findings: [],
      }),
    });

    await session.report("review.1", "done", "--findings", ".git/review");
    expect((await session.next()).summary).toMatchObject({
      passed: [{ judged: ["It adds"] }],
      deviations: ["src/a.js:1 floats are rounded"],
    });
  },
);

longTest(
  "a red-first acceptance must fail on the old code, with the new test and the installed dependencies in place",
  async () => {
    const repo = sampleRepo({}, { ".gitignore": "node_modules\n" });
    repo.write({ "node_modules/tool/present": "" });
    const session = drive(repo);
    const accept = [{ run: "sh test/check.sh", "red-first": true }];
    await session.begin([task("a", { paths: ["src/base.txt", "test/check.sh"], accept })]);
    await session.finish("a", {
      "src/base.txt": "fixed\n",
      "test/check.sh": "test -f node_modules/tool/present\n",
    });

    expect(session.brief(await session.next(), "a")).toContain(
      "also passes on the code as it was before",
    );

    await session.finish("a", { "test/check.sh": "grep fixed src/base.txt\n" });
    expect((await session.next()).summary.passed).toMatchObject([{ id: "a" }]);
  },
);
