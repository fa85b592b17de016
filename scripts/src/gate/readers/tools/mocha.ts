import { addCounts, type Counts, type OutputFormat, testCounts } from "../tool.ts";

export const mocha: OutputFormat = {
  onlyRunsTests: true,
  wakesOn: /^ {2}\d+ passing \(\d+\w+\)$/,
  start(failures) {
    const counts: Counts = {};
    let title: string[] | undefined;
    let unlisted = 0;
    let inStack = false;
    let hookFailed = false;

    /** A title runs over one line for each suite, and ends in a colon. */
    function readTitle(parts: string[], text: string): void {
      title = [...parts, text.trim()].slice(0, 50);
      if (!text.endsWith(":")) return;

      const test = title.join(" > ").slice(0, -1);
      // A failed hook ends its suite.
      hookFailed ||= /"(?:before|after) (?:all|each)" hook|^Uncaught error outside/.test(test);
      failures.open({ test });
      title = undefined;
      inStack = false;
      unlisted = unlisted - 1;
    }

    return {
      line(text) {
        const [, amount, word] =
          /^ {2}(\d+) (passing|pending|failing)(?: \(\d+\w+\))?$/.exec(text) ?? [];
        const [, first] = (unlisted > 0 && /^ {2}\d+\) (.*)$/.exec(text)) || [];

        if (word) {
          const of = (name: string): number => (word === name ? Number(amount) : 0);
          addCounts(counts, testCounts(of("passing"), of("failing"), of("pending")));
          unlisted = of("failing");
          failures.close();
        } else if (first !== undefined) {
          readTitle([], first);
        } else if (title) {
          readTitle(title, text);
        } else if (/^\S/.test(text) && inStack) {
          failures.close();
        } else if (/^\s+at /.test(text)) {
          inStack = failures.frame(text);
        } else if (!inStack) {
          failures.say(text);
        }
      },
      finish: () => ({ ...counts, complete: !hookFailed && failures.seen === counts.failed }),
    };
  },
};
