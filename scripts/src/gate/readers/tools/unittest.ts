import { addCounts, type Counts, type OutputFormat, testCounts } from "../tool.ts";

// "FAIL: test_many (tests.test_math.MathTest.test_many) (n=2)"; the last part names a subtest.
const HEADING = /^(?:FAIL|ERROR|UNEXPECTED SUCCESS): (\S+) \(([\w.]+)\)(.*)$/;
const STANDARD_LIBRARY = /[\\/](?:lib[\\/]python[\d.]+|Lib)[\\/]/;

/** Python's unittest, and Django's runner, which is built on it. */
export const unittest: OutputFormat = {
  onlyRunsTests: true,
  firstLine: /^(?:(?:FAIL|ERROR|UNEXPECTED SUCCESS): \S+ \([\w.]+\)|Ran \d+ tests? in [\d.]+s$)/,
  start(failures) {
    const counts: Counts = {};
    let ran: number | undefined;
    let inTraceback = false;
    let stoppedEarly = false;
    let addsUp = true;

    function openFailure([, name = "", owner = "", subtest]: RegExpExecArray): void {
      // `_FailedTest` stands in for a module that could not be imported.
      const isOutsideTests =
        /^(?:setUp|tearDown)(?:Class|Module)$/.test(name) || owner.includes("_FailedTest");
      // Before Python 3.11 the parentheses hold only the class.
      const fullName = owner.endsWith(`.${name}`) ? owner : `${owner}.${name}`;
      failures.open({ test: `${fullName}${subtest}` });
      inTraceback = false;
      stoppedEarly ||= isOutsideTests;

      // Both count as failures but not as tests, so the number that passed cannot be worked out.
      addsUp &&= !isOutsideTests && !subtest;
    }

    /** Reads "FAILED (failures=1, errors=1, skipped=1)". */
    function readTotals(total: number, text: string): void {
      const amountFor = (name: string): number =>
        Number(new RegExp(`(?:\\(|, )${name}=(\\d+)`).exec(text)?.[1] ?? 0);
      const failed =
        amountFor("failures") + amountFor("errors") + amountFor("unexpected successes");
      const skipped = amountFor("skipped") + amountFor("expected failures");
      addsUp &&= failed + skipped <= total;
      addCounts(counts, testCounts(total - failed - skipped, failed, skipped));
      ran = undefined;
    }

    function readDetail(text: string): void {
      const [, file, line] = /^ {2}File "(.+)", line (\d+)/.exec(text) ?? [];
      if (text.startsWith("Traceback (")) inTraceback = true;
      else if (file && !STANDARD_LIBRARY.test(file)) failures.offerLocation(file, line);
      else if (inTraceback && !/^(?: {2}|[-=]{70}$)/.test(text)) failures.appendMessage(text);
    }

    return {
      line(text) {
        const heading = HEADING.exec(text);
        const end = /^Ran (\d+) tests? in [\d.]+s$/.exec(text);
        if (heading) {
          openFailure(heading);
        } else if (end) {
          ran = Number(end[1]);
          failures.close();
        } else if (ran !== undefined && /^(?:OK|FAILED|NO TESTS RAN)\b/.test(text)) {
          readTotals(ran, text);
        } else if (failures.current) {
          readDetail(text);
        }
      },
      finish() {
        const { total, passed, ...others } = counts;
        return {
          ...(addsUp ? counts : others),
          complete: !stoppedEarly && failures.seen === counts.failed,
        };
      },
    };
  },
};
