import { type OutputFormat, testCounts } from "../tool.ts";

// "  ✘ [fail]: math › subtracts", with the error's message after the title if one was thrown
const FAILED = /^ {2}[✘✖×] \[fail\]: (.*)$/;
const CRASHED = /^ {2}(?:Uncaught exception|Unhandled rejection) in (.+)$/;
const TOTAL = /^ {2}(\d+) (?:tests? (passed|failed|skipped|todo)|known failures?)$/;
const PLACE = /^ {2}(?:› .*?\(?(?:file:\/\/)?)?([^\s(]+\.\w+):(\d+)(?::\d+\)?)?$/;

/** AVA lists each test as it ends, and explains the failures below a rule. */
export const ava: OutputFormat = {
  onlyRunsTests: true,
  firstLine: /^ {2}(?:[✔✘✖×] |- \[(?:skip|todo)\] |─$|Uncaught exception in )/,
  start(failures) {
    const failed: string[] = [];
    const stated = { passed: 0, failed: 0, skipped: 0 };
    let ticks = 0;
    let rules = 0;
    let recognised = false;
    let stoppedEarly = false;

    function readTotal(amount: number, outcome = "skipped"): void {
      recognised = true;
      stated[outcome === "passed" || outcome === "failed" ? outcome : "skipped"] += amount;
    }

    function readDetail(text: string): void {
      const title = text.trim();
      const isTitle = rules > 0 && /^ {2}\S/.test(text);
      const at = isTitle ? failed.findIndex((line) => `${line} `.startsWith(`${title} `)) : -1;
      const place = PLACE.exec(text);

      if (at >= 0) {
        failed.splice(at, 1);
        failures.open({ test: title.replaceAll(" › ", " > ") });
      } else if (place) {
        failures.offerLocation(place[1], place[2]);
      } else if (!/^\s+\d+:( |$)/.test(text) && !failures.readStackFrame(text)) {
        failures.appendMessage(text);
      }
    }

    return {
      line(text) {
        const total = rules > 0 ? TOTAL.exec(text) : null;
        const [, crashed] = CRASHED.exec(text) ?? [];

        if (total) {
          readTotal(Number(total[1]), total[2]);
        } else if (crashed) {
          failures.open({ file: crashed });
          stoppedEarly = true;
        } else if (/^ {2}([✔✘✖×] |─$)/.test(text)) {
          failures.close();
          failed.push(...(FAILED.exec(text)?.slice(1) ?? []));
          ticks += Number(text.startsWith("  ✔"));
          rules += Number(text === "  ─");
          stoppedEarly ||= /Timed out while running|exited (with|due)/.test(text);
        } else {
          stoppedEarly ||= text.includes("`--fail-fast` is on");
          readDetail(text);
        }
      },
      finish() {
        if (!recognised) return undefined;
        // After a failure AVA does not say how many tests passed.
        const counts = testCounts(Math.max(stated.passed, ticks), stated.failed, stated.skipped);
        return { ...counts, complete: !stoppedEarly && failures.seen === stated.failed };
      },
    };
  },
};
