import { join } from "node:path";
import { XMLValidator } from "fast-xml-parser";
import { expect, test } from "vitest";
import { readResultFile } from "../../../scripts/src/gate/readers/result-file.ts";
import { toCodeQuality } from "../../../scripts/src/gate/reports/code-quality.ts";
import { githubAnnotations, githubSummary } from "../../../scripts/src/gate/reports/github.ts";
import { toJunit } from "../../../scripts/src/gate/reports/junit.ts";
import { toSarif } from "../../../scripts/src/gate/reports/sarif.ts";
import { scratchDir } from "../../support/scratch.ts";

const AWKWARD = {
  file: "app/a b,#%.ts",
  line: 3,
  test: '<b> & "c"',
  message: "100% | ]]>\n::error::[x](y) @all",
};
const COUNTS = {
  total: null,
  passed: null,
  failed: null,
  skipped: null,
  errors: null,
  warnings: null,
};
const check = (name, status, more = {}) => {
  return {
    name,
    status,
    blocking: true,
    durationMs: 1500,
    diagnostics: [],
    tail: "",
    note: null,
    ...COUNTS,
    ...more,
  };
};
const runOf = (checks, more = {}) => {
  return {
    passed: false,
    durationMs: 2000,
    checks,
    debugArtifacts: [],
    secrets: [],
    notes: [],
    ...more,
  };
};
const RUN = runOf(
  [
    check("typecheck", "pass"),
    check("test", "fail", { total: 5, passed: 4, diagnostics: [AWKWARD] }),
    check("lint", "skip", { note: "Not installed" }),
    check("audit", "fail", { blocking: false, tail: "bell\x07 \ud800" }),
  ],
  { secrets: [{ file: ".env", line: 1, rule: "github", snippet: "A=[secret]" }] },
);

function readBack(report) {
  const root = scratchDir({ report });
  return readResultFile(join(root, "report"), { root, cwd: root });
}

test("JUnit is well formed, reads back unchanged, and fails only for what blocks", async () => {
  const xml = toJunit(RUN);
  expect(XMLValidator.validate(xml)).toBe(true);
  expect(xml).toContain("bell\ufffd \ufffd");
  const reading = await readBack(xml);
  expect(reading).toMatchObject({ total: 5, passed: 1, failed: 2, skipped: 2 });
  expect(reading.diagnostics[0]).toEqual({ ...AWKWARD, test: `test > ${AWKWARD.test}` });
});

test("SARIF reads back with its paths and levels", async () => {
  const reading = await readBack(toSarif(RUN));
  expect(reading).toMatchObject({ errors: 2, warnings: 1 });
  expect(reading.diagnostics[0]).toMatchObject({ file: AWKWARD.file, line: 3 });
});

test("code quality entries have fingerprints that are unique and outlast a moved line", () => {
  const entriesAt = (...lines) =>
    JSON.parse(
      toCodeQuality(
        runOf([
          check("lint", "fail", { diagnostics: lines.map((line) => ({ ...AWKWARD, line })) }),
        ]),
      ),
    );

  const [first, second] = entriesAt(3, 4);
  expect(first).toMatchObject({
    check_name: "lint",
    severity: "major",
    location: { path: AWKWARD.file, lines: { begin: 3 } },
  });
  expect(first.fingerprint).not.toBe(second.fingerprint);
  expect(entriesAt(9)[0].fingerprint).toBe(first.fingerprint);
});

test("an annotation stays on one line, and those that block come first", () => {
  expect(githubAnnotations(RUN).split("\n")).toEqual([
    "::error file=.env,line=1,title=secrets::github: A=[secret]",
    '::error file=app/a b%2C#%25.ts,line=3,title=test::<b> & "c": 100%25 | ]]>%0A::error::[x](y) @all',
    expect.stringMatching(/^::warning title=audit::bell/),
    "",
  ]);
});

test("the summary has a row for each check, and no markup from a tool", () => {
  const summary = githubSummary(RUN);
  expect(summary).toContain("| test | fail | 4 of 5 passed | 1.5 s |");
  expect(summary).toContain("| audit | fail (not required) |");
  expect(summary).not.toMatch(/<b>|\[x\]|@all|100% \|/);
});

test("a long list of failures is cut, and says so", () => {
  const run = runOf([check("lint", "fail", { diagnostics: Array(80).fill(AWKWARD) })]);
  expect(githubSummary(run)).toContain("- and 30 more");
  expect(githubAnnotations(run).trim().split("\n")).toHaveLength(10);
});

test.each([toJunit, toSarif, toCodeQuality, githubAnnotations, githubSummary])(
  "a gate that failed with no failing check does not look clean in %o",
  (report) => expect(report(runOf([check("test", "skip")]))).toContain("The gate failed."),
);

test("a gate that passed has nothing to report", () => {
  const run = runOf([check("test", "pass")], { passed: true });
  expect([githubAnnotations(run), JSON.parse(toCodeQuality(run))]).toEqual(["", []]);
  expect(JSON.parse(toSarif(run)).runs[0].results).toEqual([]);
});
