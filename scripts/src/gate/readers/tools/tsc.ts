import type { OutputFormat } from "../tool.ts";

// "src/a.ts(1,14): error TS2322: ...", or with --pretty "src/a.ts:1:14 - error TS2322: ..."
const PROBLEM = /^(?:(\S.*?)(?:\((\d+),\d+\):|:(\d+):\d+ -) )?error (TS\d+): (.*)$/;
// After a syntax or configuration error, the compiler does not go on to check types.
const STOPS_CHECKING = /^TS(?:1\d{3}|5\d{3}|6053|6059|630\d|2688|17\d{3}|1800[23])$/;

export const tsc: OutputFormat = {
  onlyRunsTests: false,
  firstLine: /^(?:[^\s:][^:]*(?::[\\/][^:]*)?(?:\):|:\d+:\d+ -) )?error TS\d+: /,
  start(failures) {
    let stoppedEarly = false;

    return {
      line(text) {
        const [, file, plainLine, prettyLine, code, message] =
          (text.includes("error TS") && PROBLEM.exec(text)) || [];
        if (code) {
          failures.open({ file, line: plainLine ?? prettyLine, message: `${code}: ${message}` });
          stoppedEarly ||= STOPS_CHECKING.test(code) || !file;
        } else if (text.startsWith("  ")) {
          failures.appendMessage(text);
        } else {
          failures.close();
        }
      },
      finish: () => ({ errors: failures.seen, complete: !stoppedEarly }),
    };
  },
};
