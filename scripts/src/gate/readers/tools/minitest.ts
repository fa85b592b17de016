import { addCounts, amountOf, type Counts, type OutputFormat, testCounts } from "../tool.ts";

// "  1) Failure:". Rails prints it without the number.
const HEADING = /^(?: +\d+\) )?(Failure|Error|Skipped):$/;
// "MathTest#test_subtracts [/app/test/math_test.rb:6]:"
const TITLE = /^(.+?#.+?)(?: \[(.+):(\d+)\])?:$/;

export const minitest: OutputFormat = {
  onlyRunsTests: true,
  firstLine: /^(?:# Running:$|\d+ runs, \d+ assertions, )/,
  start(failures) {
    const counts: Counts = {};
    return {
      line(text, previous) {
        const [, kind] = HEADING.exec(previous) ?? [];
        const followsHeading = kind === "Failure" || kind === "Error";
        const [, test, file, line] = (followsHeading && TITLE.exec(text)) || [];
        const frame = /^ {4}(.+\.rb):(\d+):in /.exec(text);

        if (test) {
          failures.open({ test, file, line });
        } else if (/^\d+ runs, \d+ assertions, /.test(text)) {
          const failed = amountOf(text, "failures", "errors");
          const skipped = amountOf(text, "skips");
          addCounts(counts, testCounts(amountOf(text, "runs") - failed - skipped, failed, skipped));
          failures.close();
        } else if (text === "") {
          failures.close();
        } else if (!frame) {
          failures.appendMessage(text);
        } else if (!text.includes("/gems/")) {
          failures.offerLocation(frame[1], frame[2]);
        }
      },
      finish: () => ({ ...counts, complete: failures.seen === counts.failed }),
    };
  },
};
