import { XMLParser, XMLValidator } from "fast-xml-parser";
import type { FailureCollector } from "./failure-collector.ts";
import { type ToolTotals, testCounts } from "./tool.ts";

type Attribute = "name" | "classname" | "file" | "line" | "message" | "failures" | "errors";
type Child = "testsuites" | "testsuite" | "testcase" | "failure" | "error" | "skipped";
type Element = { "#text"?: string; $?: Partial<Record<Attribute, string>> } & Partial<
  Record<Child, Element[]>
>;

const parser = new XMLParser({
  ignoreAttributes: false,
  attributeNamePrefix: "",
  attributesGroupName: "$",
  alwaysCreateTextNode: true,
  parseTagValue: false,
  htmlEntities: true,
  isArray: (_name, _path, _isLeaf, isAttribute) => !isAttribute,
  stopNodes: ["*.system-out", "*.system-err"],
});

function suitesIn(element: Element): Element[] {
  return [...(element.testsuites ?? []), ...(element.testsuite ?? [])].flatMap((suite) => [
    suite,
    ...suitesIn(suite),
  ]);
}

function recordFailure(
  test: Element,
  problem: Element,
  suite: Element,
  failures: FailureCollector,
): void {
  const { name, classname = "", line, file = suite.$?.file } = test.$ ?? {};
  // Some runners, such as Vitest, put the file's path in `classname`.
  const classIsFile = /\/|\.[cm]?[jt]sx?$/.test(classname);
  const body = problem["#text"] ?? "";

  failures.open({
    file: file ?? (classIsFile ? classname : undefined),
    line,
    test: [classIsFile || classname === name ? "" : classname, name].filter(Boolean).join(" > "),
    message: problem.$?.message || body.split(/\n\s+at /)[0],
  });

  for (const text of body.split("\n", 200)) {
    // "tests/test_math.py:8: AssertionError" from pytest, " ❯ math.test.js:5:12" from Vitest
    const [, script, at] =
      /^(\S.*\.py):(\d+): /.exec(text) ?? /^ ❯ (.+):(\d+):\d+$/.exec(text) ?? [];
    if (script) failures.offerLocation(script, at);
    else if (/^\s+at .{1,500}$/.test(text)) failures.readStackFrame(text);
  }

  failures.close();
}

export function readJunit(xml: string, failures: FailureCollector): ToolTotals | undefined {
  if (XMLValidator.validate(xml) !== true) return undefined;

  const suites = suitesIn(parser.parse(xml) as Element);
  if (suites.length === 0) return undefined;

  let passed = 0;
  let failed = 0;
  let skipped = 0;
  let mostStatedFailures = 0;

  for (const suite of suites) {
    const statedFailures = Number(suite.$?.failures ?? 0) + Number(suite.$?.errors ?? 0);
    mostStatedFailures = Math.max(mostStatedFailures, statedFailures);

    for (const test of suite.testcase ?? []) {
      const problem = test.failure?.[0] ?? test.error?.[0];
      if (test.skipped) {
        skipped += 1;
      } else if (!problem) {
        passed += 1;
      } else {
        failed += 1;
        recordFailure(test, problem, suite, failures);
      }
    }
  }

  // A suite that states more failures than were found has some that no test case shows.
  return { ...testCounts(passed, failed, skipped), complete: mostStatedFailures <= failed };
}
