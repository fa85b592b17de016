import { addCounts, amountOf, type Counts, type OutputFormat } from "../tool.ts";

// A project's name stands between bars, or in a badge where there is colour.
const FAILURE = /^ FAIL {2}(?:\|(.+?)\| | (\S+) {2})?(.+?)(?: > (.+)| \[ .+ \])$/;
const FRAME = /^ ❯ (?:[\w$.<>]+ )?(.+):(\d+):\d+$/;

export const vitest: OutputFormat = {
  onlyRunsTests: true,
  wakesOn: /^(?: RUN {2}v\d| FAIL {2}| Test Files {2})/,
  start(failures) {
    const counts: Counts = {};
    let runs = 0;
    let summaries = 0;
    let failedTests = 0;
    let unaccounted = false;

    // Tests that failed with the same error are listed together above it.
    let groupStart = 0;

    function endGroup(): void {
      for (const earlier of failures.kept.slice(groupStart, -1)) {
        earlier.message = failures.current?.message ?? "";
      }
      groupStart = failures.kept.length;
      failures.close();
    }

    function readTotals(text: string): void {
      const passed = amountOf(text, "passed", "expected");
      const failed = amountOf(text, "failed");
      const skipped = amountOf(text, "skipped", "todo");
      const total = Number(/\((\d+)\)$/.exec(text)?.[1] ?? 0);
      addCounts(counts, { total, passed, failed, skipped });
      summaries += 1;
      unaccounted ||= total !== passed + failed + skipped;
    }

    function readDetail(text: string): void {
      const { current } = failures;
      const [, file, line] = FRAME.exec(text) ?? [];
      if (text.startsWith("⎯")) {
        endGroup();
      } else if (file && current?.file && text.includes(` ${current.file}:`)) {
        failures.place(current.file, line);
      } else if (!file && !/^\s*\d*\|/.test(text)) {
        failures.say(text);
      }
    }

    return {
      line(text, previous) {
        const [, project, badge, file, test] = FAILURE.exec(text) ?? [];
        if (file) {
          if (!FAILURE.test(previous)) endGroup();
          failures.open({
            file,
            test: test && [project ?? badge, test].filter(Boolean).join(" > "),
          });
          if (test) failedTests += 1;
          // A file that does not load hides its tests.
          else unaccounted = true;
        } else if (text.startsWith(" RUN  v")) {
          runs += 1;
        } else if (/^ +Tests {2}(?:\d|no tests)/.test(text) && previous.startsWith(" Test Files")) {
          readTotals(text);
        } else if (
          /^⎯+ (?:Unhandled Rejection|Uncaught Exception|Unhandled Error|Startup Error) ⎯/.test(
            text,
          )
        ) {
          endGroup();
          failures.open({});
          unaccounted = true;
        } else if (text.startsWith("ERROR: Coverage for ")) {
          failures.add({ message: text });
        } else if (failures.current) {
          readDetail(text);
        }
      },
      finish() {
        endGroup();
        if (runs + summaries === 0) return undefined;
        return {
          ...counts,
          complete: !unaccounted && summaries >= runs && failedTests === counts.failed,
        };
      },
    };
  },
};
