import { Failures } from "../failures.ts";
import { addCounts, amountOf, type Counts, type OutputFormat, testCounts } from "../tool.ts";

// Where there is colour, a sign stands for the word.
const RESULT = /^(\((?:pass|fail|skip|todo)\)|[✓✗»✎]) (.*?)(?: \[[\d.]+m?s\])?$/;
const FILE = /^(?:::group::)?(\S.*\.[cm]?[jt]sx?):$/;

export const bun: OutputFormat = {
  onlyRunsTests: true,
  wakesOn: /^bun test v\d/,
  start(failures) {
    const counts: Counts = {};
    let file: string | undefined;
    // An error is printed above the name of its test.
    let error = new Failures();
    let unfinished = 0;
    let repeating = false;
    let cutShort = false;

    function record(test: string | undefined): void {
      const [said] = error.kept;
      failures.open({ file, line: said?.line ?? undefined, test, message: said?.message });
    }

    function readResult(outcome: string, test: string): void {
      if (!repeating && /fail|✗/.test(outcome)) record(test);
      else failures.close();
      error = new Failures();
    }

    function readDetail(text: string): void {
      if (error.seen === 0 && /^(?:error|\w*Error): /.test(text)) {
        error.open({ message: text });
      } else if (/^\s+at /.test(text)) {
        if (file && text.includes(`${file}:`)) error.frame(text);
      } else if (text.startsWith("  ^ this test")) {
        failures.say(text.slice(4));
      } else if (/^-{20,}$/.test(text) && cutShort && error.seen > 0) {
        record(undefined);
        error = new Failures();
      } else if (!/^(?:::| *\d+ \||\s*\^$)/.test(text)) {
        error.say(text);
      }
    }

    return {
      line(text) {
        const [, outcome, test] = RESULT.exec(text) ?? [];
        const heading = FILE.exec(text);
        if (text.startsWith("bun test v")) {
          unfinished = unfinished + 1;
          repeating = false;
        } else if (unfinished === 0) {
          return;
        } else if (outcome) {
          readResult(outcome, test ?? "");
        } else if (heading) {
          file = heading[1];
          error = new Failures();
        } else if (/^ +\d+ (?:pass|fail|skip|todo)$/.test(text)) {
          addCounts(
            counts,
            testCounts(
              amountOf(text, "pass"),
              amountOf(text, "fail"),
              amountOf(text, "skip", "todo"),
            ),
          );
        } else if (/^\d+ tests? (?:failed|skipped|todo):$/.test(text)) {
          repeating = true;
        } else if (/^Ran \d+ tests? across /.test(text)) {
          unfinished -= 1;
        } else if (text.startsWith("# Unhandled error")) {
          cutShort = true;
        } else {
          readDetail(text);
        }
      },
      finish: () => ({
        ...counts,
        complete: !cutShort && unfinished === 0 && failures.seen === counts.failed,
      }),
    };
  },
};
