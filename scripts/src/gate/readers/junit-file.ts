import { XMLParser, XMLValidator } from "fast-xml-parser";
import type { Failures } from "./failures.ts";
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

function record(test: Element, problem: Element, suite: Element, failures: Failures): void {
  const { name, classname = "", line, file = suite.$?.file } = test.$ ?? {};
  const classIsFile = /\/|\.[cm]?[jt]sx?$/.test(classname);
  const body = problem["#text"] ?? "";
  failures.open({
    file: file ?? (classIsFile ? classname : undefined),
    line,
    test: [classIsFile || classname === name ? "" : classname, name].filter(Boolean).join(" > "),
    message: problem.$?.message || body.split(/\n\s+at /)[0],
  });

  for (const text of body.split("\n", 200)) {
    const [, script, at] =
      /^(\S.*\.py):(\d+): /.exec(text) ?? /^ ❯ (.+):(\d+):\d+$/.exec(text) ?? [];
    if (script) failures.place(script, at);
    else if (/^\s+at .{1,500}$/.test(text)) failures.frame(text);
  }

  failures.close();
}

export function readJunit(xml: string, failures: Failures): ToolTotals | undefined {
  if (XMLValidator.validate(xml) !== true) return undefined;

  const suites = suitesIn(parser.parse(xml) as Element);
  if (suites.length === 0) return undefined;

  let passed = 0;
  let failed = 0;
  let skipped = 0;
  let mostStated = 0;

  for (const suite of suites) {
    mostStated = Math.max(
      mostStated,
      Number(suite.$?.failures ?? 0) + Number(suite.$?.errors ?? 0),
    );
    for (const test of suite.testcase ?? []) {
      const problem = test.failure?.[0] ?? test.error?.[0];
      if (test.skipped) {
        skipped += 1;
      } else if (!problem) {
        passed += 1;
      } else {
        failed += 1;
        record(test, problem, suite, failures);
      }
    }
  }

  return { ...testCounts(passed, failed, skipped), complete: mostStated <= failed };
}
