import { addCounts, amountOf, type Counts, type OutputFormat, testCounts } from "../tool.ts";

// "src/lib.rs - two (line 1)"
const DOC_TEST = /^(.+) - (.*?) ?\(line (\d+)\)/;
// "thread 'adds' (16464) panicked at src/lib.rs:15:9:". Older Rust quotes the message after "at".
const PANIC = /^thread '.*' (?:\(\d+\) )?panicked at (?:'(.*)', )?(.+):(\d+):\d+:?$/;

/** Reads "test result: FAILED. 1 passed; 1 failed; 1 ignored; ...". */
function countsIn(text: string): Counts {
  return testCounts(amountOf(text, "passed"), amountOf(text, "failed"), amountOf(text, "ignored"));
}

/** `cargo test`, which prints one result for each suite. Compiler output is left to `rustc`. */
export const cargo: OutputFormat = {
  onlyRunsTests: true,
  firstLine: /^running \d+ tests?$/,
  start(failures) {
    const counts: Counts = {};
    let unfinishedSuites = 0;
    let ranEverySuite = false;

    function openFailure(name: string): void {
      const [, file, item, line] = DOC_TEST.exec(name) ?? [];
      failures.open(file ? { file, line, test: `${item} (doc test)` } : { test: name });
    }

    function readDetail(text: string): void {
      const [, message, file, line] = PANIC.exec(text) ?? [];
      if (text === "failures:" || text === "stack backtrace:") {
        failures.close();
      } else if (file) {
        failures.offerLocation(file, line);
        // Drop what came before the panic: it is the test's own output.
        if (failures.current) failures.current.message = "";
        failures.appendMessage(message ?? "");
      } else if (!text.startsWith("note: run with")) {
        failures.appendMessage(text);
      }
    }

    return {
      line(text) {
        const [, name] = /^---- (.+) stdout ----$/.exec(text) ?? [];
        if (name) {
          openFailure(name);
        } else if (/^running \d+ tests?$/.test(text)) {
          unfinishedSuites += 1;
        } else if (text.startsWith("test result: ")) {
          addCounts(counts, countsIn(text));
          unfinishedSuites -= 1;
          failures.close();
        } else if (/^error: \d+ targets? failed/.test(text)) {
          ranEverySuite = true;
        } else if (failures.current) {
          readDetail(text);
        }
      },
      finish() {
        // Without --no-fail-fast, cargo stops at the first suite that fails.
        const ranAll = unfinishedSuites === 0 && (ranEverySuite || counts.failed === 0);
        return { ...counts, complete: ranAll && failures.seen === counts.failed };
      },
    };
  },
};
