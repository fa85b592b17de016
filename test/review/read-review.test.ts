import { expect, test } from "vitest";
import { readReview } from "../../scripts/src/review/read-review.ts";
import { scratchDir } from "../support/scratch.ts";

const JUDGE = { round: 1, stance: "judge", statements: [] };
const finding = (more = {}) => ({
  severity: "high",
  confidence: 80,
  file: "a.ts",
  line: 2,
  message: "The last row is lost",
  ...more,
});
const read = (report, assignment = JUDGE) =>
  readReview(
    scratchDir({ "a.ts": "one\ntwo\n", "lib/b.ts": "one\n" }),
    typeof report === "string" ? report : JSON.stringify(report),
    assignment,
  );

test("findings that are unsure, or whose file or line does not exist, are dropped and counted", () => {
  const pointless = [
    { confidence: 79 },
    { file: "gone.ts" },
    { line: 3 },
    { line: 0 },
    { file: "lib" },
    { file: "../a.ts" },
  ];
  expect(
    read({ findings: [finding({ file: "./a.ts" }), ...pointless.map(finding)] }),
  ).toMatchObject({
    findings: [{ file: "a.ts", line: 2 }],
    dropped: 6,
  });
});

test("duplicates merge into the gravest, and different faults on one line stay apart", () => {
  const findings = [
    finding({ severity: "medium", line: 1 }),
    finding({ severity: "critical", message: "Here the last row is lost" }),
    finding({ message: "Unescaped input reaches a query" }),
  ];
  expect(read({ findings }).findings.map(({ severity }) => severity)).toEqual(["critical", "high"]);
});

test("a fenced report and a bare list are read", () => {
  expect(read(`\`\`\`json\n${JSON.stringify([finding()])}\n\`\`\`\n`).findings).toHaveLength(1);
});

test.each([
  ["Looks good to me!", "not JSON"],
  [{}, '"findings" is missing'],
  ["null", "must be object"],
  [{ findings: [finding({ severity: "blocker" })] }, "is not one of"],
  [{ findings: [finding({ confidence: 0.9 })] }, "must be integer"],
])("%j is no review", (report, problem) => {
  expect(read(report).problems).toEqual([expect.stringContaining(problem)]);
});

test("every criterion needs its verdict", () => {
  const statements = [{ id: "a#1", task: "a", says: "It adds" }];
  expect(read({ findings: [] }, { ...JUDGE, statements }).problems).toEqual([
    'criteria: "a#1" needs exactly one verdict.',
  ]);
});
