import { addCounts, amountOf, type Counts, type OutputFormat, testCounts } from "../tool.ts";

// "FAIL test/math.test.js (5.2 s)"
const FILE = /^ ?(?:FAIL|PASS) {1,2}(.+?)(?: \(\d[\d.]* m?s.*\))?$/;
// "    >  9 |       throw new TypeError()"
const CODE_FRAME = /^\s*>? *\d* \|/;

/** With --bail, the summary reads "Test Suites: 1 failed, 1 of 3 total". */
function leftSuitesOut(summary: string): boolean {
  const [, ran] = / (\d+) of \d+ total/.exec(summary) ?? [];
  if (ran === undefined) return false;
  return Number(ran) + amountOf(summary, "skipped") < amountOf(summary, "total");
}

export const jest: OutputFormat = {
  onlyRunsTests: true,
  firstLine: /^(?: ?(?:FAIL|PASS) |Test Suites: )/,
  start(failures) {
    const counts: Counts = {};
    let file: string | undefined;
    let failedTests = 0;
    let inRecap = false;
    let someNeverRan = false;
    let inStack = false;

    function openFailure(title: string): void {
      inStack = false;
      if (title === "Console" || inRecap) {
        failures.close();
      } else if (title === "Test suite failed to run") {
        failures.open({ file });
        someNeverRan = true;
      } else {
        failures.open({ file, test: title.replaceAll(" › ", " > ") });
        failedTests += 1;
      }
    }

    function readDetail(text: string): void {
      if (/^\S/.test(text)) {
        failures.close();
      } else if (/^\s+at /.test(text)) {
        inStack = true;
        // Use the frame in the test's file, even if the error was thrown deeper in the stack.
        if (file && text.includes(`${file}:`)) failures.readStackFrame(text);
      } else if (!inStack && !CODE_FRAME.test(text)) {
        failures.appendMessage(text);
      }
    }

    return {
      line(text) {
        const heading = FILE.exec(text);
        if (heading) {
          file = heading[1];
          failures.close();
        } else if (text.startsWith("  ● ")) {
          openFailure(text.slice(4));
        } else if (text === "Summary of all failing tests") {
          inRecap = true;
        } else if (/^Jest: .*threshold/.test(text)) {
          failures.add({ message: text });
        } else if (text.startsWith("Test Suites: ")) {
          inRecap = false;
          someNeverRan ||= leftSuitesOut(text);
        } else if (/^Tests: .*\d+ total$/.test(text)) {
          const skipped = amountOf(text, "skipped", "todo");
          addCounts(
            counts,
            testCounts(amountOf(text, "passed"), amountOf(text, "failed"), skipped),
          );
        } else if (failures.current) {
          readDetail(text);
        }
      },
      finish() {
        if (counts.total === undefined && failures.seen === 0) return undefined;
        return { ...counts, complete: !someNeverRan && failedTests === counts.failed };
      },
    };
  },
};
