import { Failures } from "../failures.ts";
import { addCounts, amountOf, type Counts, type OutputFormat, testCounts } from "../tool.ts";

const TOTALS =
  /^(?:=+ )?((?:\d+ [a-z ]+, )*\d+ [a-z ]+|no tests ran) in [\d.]+ ?s(?:econds)?(?: \(.+\))?(?: =+)?$/;
const SHORT =
  /^(?:FAILED|ERROR|SUBFAILED(\[.*?\](?: \(.*?\))?|\(.*?\))) (.+?\.\w+)(?:::([^[ ]+(?:\[.*?\])?))?(?: - (.*))?$/;

export const pytest: OutputFormat = {
  onlyRunsTests: true,
  wakesOn:
    /^(?:=+ (?:test session starts|FAILURES|ERRORS|short test summary info) =|FAIL Required test coverage|\d+ (?:passed|failed|skipped).* in \d)/,
  start(failures) {
    const counts: Counts = {};
    // The short summary names each failure, but cuts its message and has no line. The tracebacks above it do.
    let tracebacks = new Failures();
    let listed = 0;
    let cutShort = false;
    let section = "";

    function readTraceback(text: string): void {
      const [, title] = /^_+ (?:ERROR (?:at \w+ of|collecting) )?(.*[^_ ].*) _+$/.exec(text) ?? [];
      const [, file, line] = /^(\S.*?\.py):(\d+):(?: |$)/.exec(text) ?? [];
      if (title) tracebacks.open({ test: title });
      else if (text.startsWith("E ")) tracebacks.say(text.slice(1));
      else if (/^-+ Captured /.test(text)) tracebacks.close();
      else tracebacks.place(file, line);
    }

    function readShort(text: string): void {
      const [, subtest, file, name, message] = SHORT.exec(text) ?? [];
      if (!file) return;

      const test = name && subtest ? `${name} ${subtest}` : name;
      const title = test?.replace(/^[^[]*/, (path) => path.replaceAll("::", ".")) ?? file;
      const at = tracebacks.kept.findIndex((traceback) => traceback.test === title);
      const [traceback] = at < 0 ? [] : tracebacks.kept.splice(at, 1);
      const line = traceback?.file === file ? (traceback.line ?? undefined) : undefined;
      failures.add({ file, line, test, message: traceback?.message || message });
      listed += 1;
      cutShort ||= test === undefined;
    }

    function readTotals(totals: string): void {
      const failed = amountOf(totals, "failed", "error", "errors");
      const skipped = amountOf(totals, "skipped", "xfailed");
      addCounts(counts, testCounts(amountOf(totals, "passed", "xpassed"), failed, skipped));
      tracebacks = new Failures();
      section = "";
    }

    return {
      line(text) {
        const [, totals] = TOTALS.exec(text) ?? [];
        if (totals) readTotals(totals);
        else if (text.startsWith("==")) section = /^=+ (.+?) =+$/.exec(text)?.[1] ?? section;
        else if (/^!+ .* !+$/.test(text)) cutShort = true;
        else if (text.startsWith("FAIL Required test coverage")) failures.add({ message: text });
        else if (section === "FAILURES" || section === "ERRORS") readTraceback(text);
        else if (section === "short test summary info") readShort(text);
      },
      finish: () => ({ ...counts, complete: !cutShort && listed === counts.failed }),
    };
  },
};
