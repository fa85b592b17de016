import { addCounts, type Counts, type OutputFormat, testCounts } from "../tool.ts";

// "Failed!  - Failed:     2, Passed:     2, Skipped:     1, Total:     5, ..."
const TOTALS =
  /^(?:Passed|Failed|Skipped)! +- Failed: +(\d+), Passed: +(\d+), Skipped: +(\d+), Total: /;
// "     Passed: 2". At a higher verbosity, each count has such a line under "Total tests: 5".
const SINGLE_TOTAL = /^ +(Passed|Failed|Skipped): (\d+)$/;
// "  Failed Shop.MathTests.Subtracts [3 ms]"
const FAILURE = /^ {2}Failed (.+?)(?: \[[^[]*(?:ms|s|m|h)\])?$/;
// "     at Shop.MathTests.Subtracts() in /app/MathTests.cs:line 4"
const FRAME = /^ +at .+ in (.+):line (\d+)$/;

/** `dotnet test` through VSTest, which prints the same for every test framework. */
export const dotnetTest: OutputFormat = {
  onlyRunsTests: true,
  firstLine: /^Test run for .+\.dll /,
  start(failures) {
    const counts: Counts = {};
    let inTotals = false;
    let inStack = false;
    let aborted = false;

    function readDetail(text: string): void {
      if (/^ {2}(?:Stack Trace|Standard \w+ Messages):$/.test(text)) {
        inStack = true;
      } else if (/^(?: {2}(?:Passed|Skipped) |Test [Rr]un )/.test(text)) {
        failures.close();
      } else if (inStack) {
        const [, file, line] = FRAME.exec(text) ?? [];
        // A library's frames have paths under /_/, which stands for the folder it was built in.
        if (!file?.startsWith("/_/")) failures.offerLocation(file, line);
      } else if (text !== "  Error Message:") {
        failures.appendMessage(text);
      }
    }

    return {
      line(text) {
        const [, test] = FAILURE.exec(text) ?? [];
        const [, failed, passed, skipped] = TOTALS.exec(text) ?? [];
        const [, word, amount] = (inTotals && SINGLE_TOTAL.exec(text)) || [];
        inTotals = word !== undefined || text.startsWith("Total tests: ");

        // "  Failed to ..." is a sentence, not a test's name.
        if (test && !test.startsWith("to ")) {
          failures.open({ test });
          inStack = false;
        } else if (failed) {
          addCounts(counts, testCounts(Number(passed), Number(failed), Number(skipped)));
          failures.close();
        } else if (word) {
          const amountFor = (name: string): number => (word === name ? Number(amount) : 0);
          addCounts(
            counts,
            testCounts(amountFor("Passed"), amountFor("Failed"), amountFor("Skipped")),
          );
        } else if (text.startsWith("The active test run was aborted")) {
          failures.add({ message: text });
          aborted = true;
        } else if (failures.current) {
          readDetail(text);
        }
      },
      finish: () => ({ ...counts, complete: !aborted && failures.seen === counts.failed }),
    };
  },
};
