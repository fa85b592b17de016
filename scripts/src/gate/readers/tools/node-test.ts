import { forwardSlashes } from "../../../text/slashes.ts";
import type { Counts, OutputFormat } from "../tool.ts";
import { readTotal } from "./node-totals.ts";

/** The spec reporter of node:test. Its TAP reporter is read as TAP. */
export const nodeTest: OutputFormat = {
  onlyRunsTests: true,
  firstLine: /^ℹ tests \d+$/,
  start(failures) {
    const counts: Counts = {};
    let inStack = false;
    let fileFailedToLoad = false;

    return {
      line(text, previous) {
        if (text.startsWith("ℹ") && readTotal(text, counts)) return;

        // "test at test/math.test.js:4:3", then "✖ subtracts (1.4ms)" on the next line
        const [, test] = /^✖ (.+?)(?: \([\d.]+ms\))?$/.exec(text) ?? [];
        const [, file, line] = (test && /^test at (.+):(\d+):\d+$/.exec(previous)) || [];
        if (file && test) {
          // A file that does not load is reported as one test named after the file.
          fileFailedToLoad ||= forwardSlashes(test).endsWith(forwardSlashes(file));
          failures.open({ file, line, test });
          inStack = false;
        } else if (/^\S/.test(text)) {
          failures.close();
        } else if (/^\s+at /.test(text)) {
          inStack = true;
        } else if (!inStack) {
          failures.appendMessage(text);
        }
      },
      finish: () => ({ ...counts, complete: !fileFailedToLoad && failures.seen === counts.failed }),
    };
  },
};
