import { addCounts, amountOf, type Counts, type OutputFormat } from "../tool.ts";

// " FAIL  test/math.test.js > math > subtracts", or " FAIL  a.test.js [ a.test.js ]" for a file
// that does not load. A project's name may come first: "|unit|", or a badge if there is colour.
const FAILURE = /^ FAIL {2}(?:\|(.+?)\| | (\S+) {2})?(.+?)(?: > (.+)| \[ .+ \])$/;
// " ❯ add test/math.test.js:5:12"
const FRAME = /^ ❯ (?:[\w$.<>]+ )?(.+):(\d+):\d+$/;
// "      5|     assert.strictEqual(3 - 1, 1);"
const CODE_FRAME = /^\s*\d*\|/;
const ERROR_OUTSIDE_TESTS =
  /^⎯+ (?:Unhandled Rejection|Uncaught Exception|Unhandled Error|Startup Error) ⎯/;

export const vitest: OutputFormat = {
  onlyRunsTests: true,
  firstLine: /^(?: RUN {2}v\d| FAIL {2}| Test Files {2})/,
  start(failures) {
    const counts: Counts = {};
    let runs = 0;
    let summaries = 0;
    let failedTests = 0;
    let mayHideFailures = false;

    // Tests that failed with the same error are listed together above it. This is where the current
    // group starts in `failures.kept`.
    let groupStart = 0;

    function endGroup(): void {
      for (const earlier of failures.kept.slice(groupStart, -1)) {
        earlier.message = failures.current?.message ?? "";
      }
      groupStart = failures.kept.length;
      failures.close();
    }

    /** Reads "Tests  2 failed | 3 passed | 1 skipped (6)". */
    function readTotals(text: string): void {
      const passed = amountOf(text, "passed", "expected");
      const failed = amountOf(text, "failed");
      const skipped = amountOf(text, "skipped", "todo");
      const total = Number(/\((\d+)\)$/.exec(text)?.[1] ?? 0);
      addCounts(counts, { total, passed, failed, skipped });
      summaries += 1;
      mayHideFailures ||= total !== passed + failed + skipped;
    }

    function readDetail(text: string): void {
      const { current } = failures;
      const [, file, line] = FRAME.exec(text) ?? [];
      if (text.startsWith("⎯")) {
        endGroup();
      } else if (file && current?.file && text.includes(` ${current.file}:`)) {
        failures.offerLocation(current.file, line);
      } else if (!file && !CODE_FRAME.test(text)) {
        failures.appendMessage(text);
      }
    }

    return {
      line(text, previous) {
        const [, project, badge, file, test] = FAILURE.exec(text) ?? [];
        if (file) {
          if (!FAILURE.test(previous)) endGroup();
          failures.open({
            file,
            test: test && [project ?? badge, test].filter(Boolean).join(" > "),
          });
          if (test) failedTests += 1;
          // A file that does not load hides its tests.
          else mayHideFailures = true;
        } else if (text.startsWith(" RUN  v")) {
          runs += 1;
        } else if (/^ +Tests {2}(?:\d|no tests)/.test(text) && previous.startsWith(" Test Files")) {
          readTotals(text);
        } else if (ERROR_OUTSIDE_TESTS.test(text)) {
          endGroup();
          failures.open({});
          mayHideFailures = true;
        } else if (text.startsWith("ERROR: Coverage for ")) {
          failures.add({ message: text });
        } else if (failures.current) {
          readDetail(text);
        }
      },
      finish() {
        endGroup();
        if (runs + summaries === 0) return undefined;
        return {
          ...counts,
          complete: !mayHideFailures && summaries >= runs && failedTests === counts.failed,
        };
      },
    };
  },
};
