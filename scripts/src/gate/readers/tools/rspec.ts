import { addCounts, amountOf, type Counts, type OutputFormat, testCounts } from "../tool.ts";

export const rspec: OutputFormat = {
  onlyRunsTests: true,
  firstLine:
    /^(?:Failures:$|An error occurred (?:while loading|in a)|\d+ examples?, \d+ failures?)/,
  start(failures) {
    const counts: Counts = {};
    let inFailureList = false;
    let stoppedEarly = false;

    /** Reads "     # ./spec/math_spec.rb:4:in `block ...'". */
    function readFrame(text: string): void {
      const [, file, line] = /# (\.\/.+?_spec\.rb):(\d+)/.exec(text) ?? [];
      failures.offerLocation(file, line);
    }

    return {
      line(text) {
        // "  1) math subtracts". Pending examples are numbered too, but above "Failures:".
        const [, test] = (inFailureList && /^ {2}\d+\) (.*)$/.exec(text)) || [];
        if (test) {
          failures.open({ test });
        } else if (text === "Failures:") {
          inFailureList = true;
        } else if (text.startsWith("An error occurred ")) {
          failures.open({ file: /loading (.+)\.$/.exec(text)?.[1], message: text });
          stoppedEarly = true;
        } else if (/^\d+ examples?, \d+ failures?/.test(text)) {
          const failed = amountOf(text, "failure", "failures");
          const pending = amountOf(text, "pending");
          addCounts(
            counts,
            testCounts(amountOf(text, "example", "examples") - failed - pending, failed, pending),
          );
        } else if (text.startsWith("Finished in ")) {
          inFailureList = false;
          failures.close();
        } else if (/^\s*# /.test(text)) {
          readFrame(text);
        } else {
          failures.appendMessage(text);
        }
      },
      finish() {
        if (counts.total === undefined) return undefined;
        return { ...counts, complete: !stoppedEarly && failures.seen === counts.failed };
      },
    };
  },
};
