import type { OutputFormat } from "../tool.ts";

const PROBLEM = /^(?:(\S.*?)(?:\((\d+),\d+\):|:(\d+):\d+ -) )?error (TS\d+): (.*)$/;
// With an error of syntax or configuration, the compiler does not go on to the types.
const STOPS_CHECKING = /^TS(?:1\d{3}|5\d{3}|6053|6059|630\d|2688|17\d{3}|1800[23])$/;

export const tsc: OutputFormat = {
  onlyRunsTests: false,
  wakesOn: /^(?:[^\s:][^:]*(?::[\\/][^:]*)?(?:\):|:\d+:\d+ -) )?error TS\d+: /,
  start(failures) {
    let stopped = false;
    return {
      line(text) {
        const [, file, plainLine, prettyLine, code, message] =
          (text.includes("error TS") && PROBLEM.exec(text)) || [];
        if (code) {
          failures.open({ file, line: plainLine ?? prettyLine, message: `${code}: ${message}` });
          stopped ||= STOPS_CHECKING.test(code) || !file;
        } else if (text.startsWith("  ")) {
          failures.say(text);
        } else {
          failures.close();
        }
      },
      finish: () => ({ errors: failures.seen, complete: !stopped }),
    };
  },
};
