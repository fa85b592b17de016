import { FailureCollector } from "../failure-collector.ts";
import { addCounts, amountOf, type Counts, type OutputFormat, testCounts } from "../tool.ts";

// "==== 2 failed, 2 passed, 1 error in 0.05s ===="
const TOTALS =
  /^(?:=+ )?((?:\d+ [a-z ]+, )*\d+ [a-z ]+|no tests ran) in [\d.]+ ?s(?:econds)?(?: \(.+\))?(?: =+)?$/;
// "FAILED tests/test_math.py::TestMath::test_subtracts - assert 2 == 1"
// "SUBFAILED(n=2) tests/test_math.py::T::test_many - AssertionError: 2 != 1"
const SUMMARY_LINE =
  /^(?:FAILED|ERROR|SUBFAILED(\[.*?\](?: \(.*?\))?|\(.*?\))) (.+?\.\w+)(?:::([^[ ]+(?:\[.*?\])?))?(?: - (.*))?$/;

// "____ TestMath.test_subtracts ____" or "____ ERROR at setup of test_reads ____"
const TRACEBACK_TITLE = /^_+ (?:ERROR (?:at \w+ of|collecting) )?(.*[^_ ].*) _+$/;
// "tests/test_math.py:8: AssertionError"
const TRACEBACK_LOCATION = /^(\S.*?\.py):(\d+):(?: |$)/;

export const pytest: OutputFormat = {
  onlyRunsTests: true,
  firstLine:
    /^(?:=+ (?:test session starts|FAILURES|ERRORS|short test summary info) =|FAIL Required test coverage|\d+ (?:passed|failed|skipped).* in \d)/,
  start(failures) {
    const counts: Counts = {};
    // The short summary names each failure, but truncates its message and gives no line number.
    // Both are taken from the tracebacks above it.
    let tracebacks = new FailureCollector();
    let listed = 0;
    let stoppedEarly = false;
    let section = "";

    function readTraceback(text: string): void {
      const [, title] = TRACEBACK_TITLE.exec(text) ?? [];
      const [, file, line] = TRACEBACK_LOCATION.exec(text) ?? [];
      if (title) tracebacks.open({ test: title });
      else if (text.startsWith("E ")) tracebacks.appendMessage(text.slice(1));
      else if (/^-+ Captured /.test(text)) tracebacks.close();
      else tracebacks.offerLocation(file, line);
    }

    function readSummaryLine(text: string): void {
      const [, subtest, file, name, message] = SUMMARY_LINE.exec(text) ?? [];
      if (!file) return;

      const test = name && subtest ? `${name} ${subtest}` : name;
      // A traceback's title has "TestMath.test_x[a::b]" for "TestMath::test_x[a::b]".
      const title = test?.replace(/^[^[]*/, (path) => path.replaceAll("::", ".")) ?? file;
      const at = tracebacks.kept.findIndex((traceback) => traceback.test === title);
      const [traceback] = at < 0 ? [] : tracebacks.kept.splice(at, 1);

      const line = traceback?.file === file ? (traceback.line ?? undefined) : undefined;
      failures.add({ file, line, test, message: traceback?.message || message });
      listed += 1;
      // An entry with no test is a file that could not be collected.
      stoppedEarly ||= test === undefined;
    }

    function readTotals(totals: string): void {
      const failed = amountOf(totals, "failed", "error", "errors");
      const skipped = amountOf(totals, "skipped", "xfailed");
      addCounts(counts, testCounts(amountOf(totals, "passed", "xpassed"), failed, skipped));
      tracebacks = new FailureCollector();
      section = "";
    }

    return {
      line(text) {
        const [, totals] = TOTALS.exec(text) ?? [];
        if (totals) readTotals(totals);
        else if (text.startsWith("==")) section = /^=+ (.+?) =+$/.exec(text)?.[1] ?? section;
        else if (/^!+ .* !+$/.test(text)) stoppedEarly = true;
        else if (text.startsWith("FAIL Required test coverage")) failures.add({ message: text });
        else if (section === "FAILURES" || section === "ERRORS") readTraceback(text);
        else if (section === "short test summary info") readSummaryLine(text);
      },
      finish: () => ({ ...counts, complete: !stoppedEarly && listed === counts.failed }),
    };
  },
};
