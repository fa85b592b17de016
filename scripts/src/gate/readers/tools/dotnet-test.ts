import { addCounts, type Counts, type OutputFormat, testCounts } from "../tool.ts";

const TOTALS =
  /^(?:Passed|Failed|Skipped)! +- Failed: +(\d+), Passed: +(\d+), Skipped: +(\d+), Total: /;

/** `dotnet test` through VSTest, which prints the same for every test framework. */
export const dotnetTest: OutputFormat = {
  onlyRunsTests: true,
  wakesOn: /^Test run for .+\.dll /,
  start(failures) {
    const counts: Counts = {};
    let inTotals = false;
    let inStack = false;
    let aborted = false;

    function readDetail(text: string): void {
      const [, file, line] = /^ +at .+ in (.+):line (\d+)$/.exec(text) ?? [];
      if (/^ {2}(?:Stack Trace|Standard \w+ Messages):$/.test(text)) inStack = true;
      else if (/^(?: {2}(?:Passed|Skipped) |Test [Rr]un )/.test(text)) failures.close();
      // The frames of a library name the folder where it was built.
      else if (inStack) failures.place(file?.startsWith("/_/") ? undefined : file, line);
      else if (text !== "  Error Message:") failures.say(text);
    }

    return {
      line(text) {
        const [, test] = /^ {2}Failed (.+?)(?: \[[^[]*(?:ms|s|m|h)\])?$/.exec(text) ?? [];
        const [, failed, passed, skipped] = TOTALS.exec(text) ?? [];
        // At a higher verbosity each count has a line of its own.
        const [, word, amount] =
          (inTotals && /^ +(Passed|Failed|Skipped): (\d+)$/.exec(text)) || [];
        inTotals = word !== undefined || text.startsWith("Total tests: ");

        if (test && !test.startsWith("to ")) {
          failures.open({ test });
          inStack = false;
        } else if (failed) {
          addCounts(counts, testCounts(Number(passed), Number(failed), Number(skipped)));
          failures.close();
        } else if (word) {
          const of = (name: string): number => (word === name ? Number(amount) : 0);
          addCounts(counts, testCounts(of("Passed"), of("Failed"), of("Skipped")));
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
