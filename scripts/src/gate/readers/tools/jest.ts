import { addCounts, amountOf, type Counts, type OutputFormat, testCounts } from "../tool.ts";

const FILE = /^ ?(?:FAIL|PASS) {1,2}(.+?)(?: \(\d[\d.]* m?s.*\))?$/;
const CODE_FRAME = /^\s*>? *\d* \|/;

export const jest: OutputFormat = {
  onlyRunsTests: true,
  wakesOn: /^(?: ?(?:FAIL|PASS) |Test Suites: )/,
  start(failures) {
    const counts: Counts = {};
    let file: string | undefined;
    let failedTests = 0;
    let repeating = false;
    let unaccounted = false;
    let inStack = false;

    function openFailure(title: string): void {
      inStack = false;
      if (title === "Console" || repeating) {
        failures.close();
      } else if (title === "Test suite failed to run") {
        failures.open({ file });
        unaccounted = true;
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
        // The test's own file names it, even where the error came from deeper down.
        if (file && text.includes(`${file}:`)) failures.frame(text);
      } else if (!inStack && !CODE_FRAME.test(text)) {
        failures.say(text);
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
          repeating = true;
        } else if (/^Jest: .*threshold/.test(text)) {
          failures.add({ message: text });
        } else if (text.startsWith("Test Suites: ")) {
          repeating = false;
          const [, ran] = / (\d+) of \d+ total/.exec(text) ?? [];
          unaccounted ||=
            ran !== undefined && Number(ran) + amountOf(text, "skipped") < amountOf(text, "total");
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
        return { ...counts, complete: !unaccounted && failedTests === counts.failed };
      },
    };
  },
};
