import { addCounts, amountOf, type Counts, type OutputFormat, testCounts } from "../tool.ts";

/** `cargo test`, which prints one result for each suite. The compiler's part is read by `rustc`. */
export const cargo: OutputFormat = {
  onlyRunsTests: true,
  wakesOn: /^running \d+ tests?$/,
  start(failures) {
    const counts: Counts = {};
    let unfinished = 0;
    let ranEverySuite = false;

    function openFailure(name: string): void {
      const [, file, item, line] = /^(.+) - (.*?) ?\(line (\d+)\)/.exec(name) ?? [];
      failures.open(file ? { file, line, test: `${item} (doc test)` } : { test: name });
    }

    function readDetail(text: string): void {
      const [, said, file, line] =
        /^thread '.*' (?:\(\d+\) )?panicked at (?:'(.*)', )?(.+):(\d+):\d+:?$/.exec(text) ?? [];
      if (text === "failures:" || text === "stack backtrace:") {
        failures.close();
      } else if (file) {
        failures.place(file, line);
        // What came before the panic was the test's own printing.
        if (failures.current) failures.current.message = "";
        failures.say(said ?? "");
      } else if (!text.startsWith("note: run with")) {
        failures.say(text);
      }
    }

    return {
      line(text) {
        const [, name] = /^---- (.+) stdout ----$/.exec(text) ?? [];
        if (name) {
          openFailure(name);
        } else if (/^running \d+ tests?$/.test(text)) {
          unfinished += 1;
        } else if (text.startsWith("test result: ")) {
          addCounts(
            counts,
            testCounts(
              amountOf(text, "passed"),
              amountOf(text, "failed"),
              amountOf(text, "ignored"),
            ),
          );
          unfinished -= 1;
          failures.close();
        } else if (/^error: \d+ targets? failed/.test(text)) {
          ranEverySuite = true;
        } else if (failures.current) {
          readDetail(text);
        }
      },
      finish() {
        // Without --no-fail-fast, cargo stops at the first suite that fails.
        const ranAll = unfinished === 0 && (ranEverySuite || counts.failed === 0);
        return { ...counts, complete: ranAll && failures.seen === counts.failed };
      },
    };
  },
};
