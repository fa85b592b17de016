import { forwardSlashes } from "../../../text/slashes.ts";
import type { Counts, OutputFormat } from "../tool.ts";
import { readTotal } from "./node-totals.ts";

/** The spec reporter of node:test. Its TAP reporter is read as TAP. */
export const nodeTest: OutputFormat = {
  onlyRunsTests: true,
  wakesOn: /^ℹ tests \d+$/,
  start(failures) {
    const counts: Counts = {};
    let inStack = false;
    let unaccounted = false;

    return {
      line(text, previous) {
        if (text.startsWith("ℹ") && readTotal(text, counts)) return;

        const [, test] = /^✖ (.+?)(?: \([\d.]+ms\))?$/.exec(text) ?? [];
        const [, file, line] = (test && /^test at (.+):(\d+):\d+$/.exec(previous)) || [];
        if (file) {
          // A file that does not load is reported as a test of its own name, and hides those in it.
          unaccounted ||= test ? forwardSlashes(test).endsWith(forwardSlashes(file)) : false;
          failures.open({ file, line, test });
          inStack = false;
        } else if (/^\S/.test(text)) {
          failures.close();
        } else if (/^\s+at /.test(text)) {
          inStack = true;
        } else if (!inStack) {
          failures.say(text);
        }
      },
      finish: () => ({ ...counts, complete: !unaccounted && failures.seen === counts.failed }),
    };
  },
};
