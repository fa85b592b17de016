import { stripVTControlCharacters } from "node:util";
import type { ParsedOutput } from "../types.ts";

/** What runners say when they run nothing, where they print no counts that would show it. */
const RAN_NONE = new RegExp(
  [
    "^No test(?:s| files) found", // Jest, Vitest
    String.raw`^(?:ok {2}|\? {3})\t.*\[no test(?:s to run| files)\]$`, // Go
    String.raw`^\t\S+\t\tcoverage: 0\.0% `, // Go, with -cover and no test files
    String.raw`^(?:=+ )?no tests ran in |^Found 0 test\(s\)`, // pytest, Django
    "^No tests were found!!!", // CTest
    "^No test (?:matches the given testcase filter|is available in)", // dotnet
    "^No tests executed!", // PHPUnit
  ].join("|"),
);

/** A build says these too, where nobody asked it for tests. */
const BUILT_WITHOUT_TESTS =
  /^\[INFO\] (?:No tests to run\.|Tests are skipped\.|--- \S*surefire\S*:test )|^> Task \S*:\w*[tT]est (?:NO-SOURCE|SKIPPED)$/;

/** What shows that tests ran, where there are no counts. */
const RAN_SOME =
  /^ok {2}\t(?!.*\[no tests to run\]$)|^\d+% tests passed, \d+ tests failed out of [1-9]|^> Task \S*:\w*[tT]est(?: UP-TO-DATE| FROM-CACHE)?$|^OK \([1-9]\d* tests?,/;

/** Node reports a file in which no test matched as one test that passed. */
const FILE_AS_TEST = /^(?:ok \d+ - |✔ )\S+\.[cm]?[jt]sx?(?: \([\d.]+ms\))?$/;

/** A line of `go test -json` as the line that `go test` would print. */
function withoutGoJson(line: string): string {
  const [, output] = /^\{"Time":.*"Output":"(.*)\\n"\}$/.exec(line) ?? [];
  return output?.replaceAll("\\t", "\t") ?? line;
}

export interface NoTestsReader {
  line(text: string): void;
  /** Whether a test runner spoke, and no test ran. `counts` are from the same output. */
  ranNone(counts: ParsedOutput): boolean;
}

/** Tells from a command's output whether it ran no test. Skipped tests have not run. */
export function createNoTestsReader(command: string): NoTestsReader {
  const asksForTests = /(?<![\w./-])(?:\S*:)?(?:test|\w+Test)(?![\w./-])/.test(
    command.replace(/-x +\S+/g, ""),
  );
  const seen = { none: false, some: false, goPackage: false, files: 0 };

  return {
    line(raw) {
      const text = withoutGoJson(stripVTControlCharacters(raw.slice(0, 2000)).trimEnd());
      seen.none ||= RAN_NONE.test(text) || (asksForTests && BUILT_WITHOUT_TESTS.test(text));
      seen.some ||= RAN_SOME.test(text);
      seen.goPackage ||= text.startsWith("ok  \t");
      if (FILE_AS_TEST.test(text)) seen.files += 1;
    },
    ranNone({ passed, failed }) {
      if (failed) return false;
      if (passed === 0) return !seen.some || seen.goPackage;
      if (passed === null) return seen.none && !seen.some;
      // Where `-run TestCart/none` matches no subtest, Go still counts the test around it.
      if (seen.goPackage && seen.none && !seen.some) return true;
      return command.includes("--test-name-pattern") && passed === seen.files;
    },
  };
}
