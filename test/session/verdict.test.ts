import { expect, test } from "vitest";
import { verdictMarkdown } from "../../scripts/src/session/steps/verdict.ts";
import { longTest } from "../support/long.ts";
import { drive, idsOf, sampleRepo, task } from "../support/session.ts";

const POLICY = ".orchestrator/policy/quality-gates.json";
const FEE = "exports.fee = (total) => {\n  if (total > 50) return 0;\n  return 4;\n};\n";

longTest(
  "survivors reach the quality wave, a measure's failure is repaired, and the work is ready",
  async () => {
    const policy = { mutation: true, complexity: { max: 2 } };
    const repo = sampleRepo(
      { "test-command": "sh check.sh" },
      { [POLICY]: JSON.stringify(policy), "check.sh": "test ! -f src/fee.js || node src/fee.js\n" },
    );
    const session = drive(repo);
    await session.begin([
      task("fee", {
        paths: ["src/fee.js"],
        accept: [{ run: "test -f src/fee.js" }, { run: "ls src" }],
      }),
      task("tests", { role: "quality", needs: ["fee"] }),
    ]);
    await session.finish("fee", { "src/fee.js": FEE.replace("50", "50 && total") });

    const quality = await session.next();
    expect(session.brief(quality, "tests")).toMatch(
      /would not notice[\s\S]*src\/fee.js:2 The tests/,
    );
    await session.finish("tests");

    const repair = await session.next();
    const [fix] = idsOf(repair);
    expect(session.brief(repair, fix)).toContain("exports.fee is new and has a complexity of 3");
    await session.finish(fix, { "src/fee.js": FEE });

    const { summary } = await session.next();
    expect(summary).toMatchObject({
      verdict: "ready",
      reasons: [],
      criteria: [{ evidence: "proved" }, { evidence: "held" }, { task: "tests" }],
      measures: [
        { name: "complexity", status: "pass" },
        { name: "mutation", status: "fail", blocking: false },
      ],
    });
    expect(verdictMarkdown(summary)).toMatch(
      /^Verdict: \*\*ready\*\*[\s\S]*- proved: `test -f src\/fee.js` \(fee\)[\s\S]*- complexity: pass `at most 2/,
    );
  },
);

test("a criterion that nobody judged needs work, and an abandoned session is blocked", async () => {
  const session = drive(sampleRepo());
  await session.begin([
    task("a", { accept: [{ run: "test -f src/a.txt" }, { says: "It is clear" }] }),
  ]);
  await session.finish("a");

  expect((await session.next()).summary).toMatchObject({
    verdict: "needs-work",
    reasons: ["A criterion has no evidence in a."],
    criteria: [{ evidence: "proved" }, { criterion: "It is clear", evidence: "none" }],
  });
  expect((await session.ok(["session", "abandon"])).summary).toMatchObject({ verdict: "blocked" });
});

longTest("coverage holds in a session, and the reviewer is told of survivors", async () => {
  const report = "printf 'SF:src/fee.js\\nDA:2,1\\nDA:3,1\\n' > lcov.info\n";
  const repo = sampleRepo(
    { "test-command": "sh check.sh", review: "wave" },
    {
      [POLICY]: JSON.stringify({ coverage: { report: "lcov.info" }, mutation: true }),
      "check.sh": report,
      ".gitignore": "lcov.info\n",
    },
  );
  const session = drive(repo);
  const accept = [{ run: "test -f src/fee.js" }, { says: "Large orders are free" }];
  await session.begin([task("fee", { paths: ["src/fee.js"], accept })]);
  await session.finish("fee", { "src/fee.js": FEE });

  const review = await session.next();
  expect(session.brief(review, idsOf(review)[0])).toContain("src/fee.js:2 No test loads this file");
  const { summary } = await session.ok(["session", "abandon"]);
  expect(summary.measures[0]).toMatchObject({
    name: "coverage",
    says: "100% of 2 changed lines, 100% in total",
  });
});
