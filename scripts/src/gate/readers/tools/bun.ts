import { FailureCollector } from "../failure-collector.ts";
import { addCounts, amountOf, type Counts, type OutputFormat, testCounts } from "../tool.ts";

// "(fail) math > subtracts [0.13ms]". With colour, a sign such as ✗ replaces the word.
const RESULT = /^(\((?:pass|fail|skip|todo)\)|[✓✗»✎]) (.*?)(?: \[[\d.]+m?s\])?$/;
// "test/math.test.js:", with "::group::" in front on GitHub Actions
const FILE = /^(?:::group::)?(\S.*\.[cm]?[jt]sx?):$/;
// A GitHub workflow command, a numbered line of source, or the caret under one
const NOT_MESSAGE = /^(?:::| *\d+ \||\s*\^$)/;

/** Reads one of the closing lines, such as " 3 pass". */
function countsIn(text: string): Counts {
  return testCounts(amountOf(text, "pass"), amountOf(text, "fail"), amountOf(text, "skip", "todo"));
}

export const bun: OutputFormat = {
  onlyRunsTests: true,
  firstLine: /^bun test v\d/,
  start(failures) {
    const counts: Counts = {};
    let file: string | undefined;
    // An error is printed above the name of its test, so it is held here until the name comes.
    let error = new FailureCollector();
    let unfinishedRuns = 0;
    // After a long run, Bun lists the failures a second time.
    let inRecap = false;
    let hasUnhandledError = false;

    function record(test: string | undefined): void {
      const [printed] = error.kept;
      failures.open({ file, line: printed?.line ?? undefined, test, message: printed?.message });
    }

    function readResult(outcome: string, test: string): void {
      if (!inRecap && /fail|✗/.test(outcome)) record(test);
      else failures.close();
      error = new FailureCollector();
    }

    function readDetail(text: string): void {
      if (error.seen === 0 && /^(?:error|\w*Error): /.test(text)) {
        error.open({ message: text });
      } else if (/^\s+at /.test(text)) {
        if (file && text.includes(`${file}:`)) error.readStackFrame(text);
      } else if (text.startsWith("  ^ this test")) {
        failures.appendMessage(text.slice(4));
      } else if (/^-{20,}$/.test(text) && hasUnhandledError && error.seen > 0) {
        // A row of dashes ends an error that belongs to no test.
        record(undefined);
        error = new FailureCollector();
      } else if (!NOT_MESSAGE.test(text)) {
        error.appendMessage(text);
      }
    }

    return {
      line(text) {
        const [, outcome, test] = RESULT.exec(text) ?? [];
        const heading = FILE.exec(text);
        if (text.startsWith("bun test v")) {
          unfinishedRuns += 1;
          inRecap = false;
        } else if (unfinishedRuns === 0) {
          return;
        } else if (outcome) {
          readResult(outcome, test ?? "");
        } else if (heading) {
          file = heading[1];
          error = new FailureCollector();
        } else if (/^ +\d+ (?:pass|fail|skip|todo)$/.test(text)) {
          addCounts(counts, countsIn(text));
        } else if (/^\d+ tests? (?:failed|skipped|todo):$/.test(text)) {
          inRecap = true;
        } else if (/^Ran \d+ tests? across /.test(text)) {
          unfinishedRuns -= 1;
        } else if (text.startsWith("# Unhandled error")) {
          hasUnhandledError = true;
        } else {
          readDetail(text);
        }
      },
      finish: () => ({
        ...counts,
        complete: !hasUnhandledError && unfinishedRuns === 0 && failures.seen === counts.failed,
      }),
    };
  },
};
