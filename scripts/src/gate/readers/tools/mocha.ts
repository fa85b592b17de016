import { addCounts, type Counts, type OutputFormat, testCounts } from "../tool.ts";

// "  3 passing (10ms)", "  1 pending", "  2 failing"
const TOTAL = /^ {2}(\d+) (passing|pending|failing)(?: \(\d+\w+\))?$/;
const MOST_TITLE_LINES = 50;

export const mocha: OutputFormat = {
  onlyRunsTests: true,
  firstLine: /^ {2}\d+ passing \(\d+\w+\)$/,
  start(failures) {
    const counts: Counts = {};
    let title: string[] | undefined;
    let failuresToCome = 0;
    let inStack = false;
    let hookFailed = false;

    /** A failure's title has one line for each enclosing suite, and ends in a colon. */
    function readTitle(parts: string[], text: string): void {
      title = [...parts, text.trim()].slice(0, MOST_TITLE_LINES);
      if (!text.endsWith(":")) return;

      const test = title.join(" > ").slice(0, -1);
      // After a failed hook, the rest of its suite does not run.
      hookFailed ||= /"(?:before|after) (?:all|each)" hook|^Uncaught error outside/.test(test);
      failures.open({ test });
      title = undefined;
      inStack = false;
      failuresToCome -= 1;
    }

    return {
      line(text) {
        const [, amount, word] = TOTAL.exec(text) ?? [];
        // "  1) math" starts the title of a failure.
        const [, first] = (failuresToCome > 0 && /^ {2}\d+\) (.*)$/.exec(text)) || [];

        if (word) {
          const amountFor = (name: string): number => (word === name ? Number(amount) : 0);
          addCounts(
            counts,
            testCounts(amountFor("passing"), amountFor("failing"), amountFor("pending")),
          );
          failuresToCome = amountFor("failing");
          failures.close();
        } else if (first !== undefined) {
          readTitle([], first);
        } else if (title) {
          readTitle(title, text);
        } else if (/^\S/.test(text) && inStack) {
          failures.close();
        } else if (/^\s+at /.test(text)) {
          inStack = failures.readStackFrame(text);
        } else if (!inStack) {
          failures.appendMessage(text);
        }
      },
      finish: () => ({ ...counts, complete: !hookFailed && failures.seen === counts.failed }),
    };
  },
};
