import { addCounts, amountOf, type Counts, type OutputFormat, testCounts } from "../tool.ts";

export const rspec: OutputFormat = {
  onlyRunsTests: true,
  wakesOn: /^(?:Failures:$|An error occurred (?:while loading|in a)|\d+ examples?, \d+ failures?)/,
  start(failures) {
    const counts: Counts = {};
    let listing = false;
    let cutShort = false;

    function readFrame(text: string): void {
      const [, file, line] = /# (\.\/.+?_spec\.rb):(\d+)/.exec(text) ?? [];
      failures.place(file, line);
    }

    return {
      line(text) {
        const [, test] = (listing && /^ {2}\d+\) (.*)$/.exec(text)) || [];
        if (test) {
          failures.open({ test });
        } else if (text === "Failures:") {
          listing = true;
        } else if (text.startsWith("An error occurred ")) {
          failures.open({ file: /loading (.+)\.$/.exec(text)?.[1], message: text });
          cutShort = true;
        } else if (/^\d+ examples?, \d+ failures?/.test(text)) {
          const failed = amountOf(text, "failure", "failures");
          const pending = amountOf(text, "pending");
          addCounts(
            counts,
            testCounts(amountOf(text, "example", "examples") - failed - pending, failed, pending),
          );
        } else if (text.startsWith("Finished in ")) {
          listing = false;
          failures.close();
        } else if (/^\s*# /.test(text)) {
          readFrame(text);
        } else {
          failures.say(text);
        }
      },
      finish() {
        return counts.total === undefined
          ? undefined
          : { ...counts, complete: !cutShort && failures.seen === counts.failed };
      },
    };
  },
};
