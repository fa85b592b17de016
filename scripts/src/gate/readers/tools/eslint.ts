import { addCounts, type Counts, type OutputFormat, problemCounts } from "../tool.ts";

// "  2:1  error    Unexpected 'debugger' statement    no-debugger"
const PROBLEM = /^ +(\d+):\d+ +(error|warning) +(.*?)(?: {2,}(\S+))?$/;

/** ESLint's default format, "stylish". */
export const eslint: OutputFormat = {
  onlyRunsTests: false,
  firstLine: /^(?: +\d+:\d+ +(?:error|warning) |✖ \d+ problems? \()/,
  start(failures) {
    const counts: Counts = {};
    let file: string | undefined;
    let hasSyntaxError = false;

    return {
      line(text, previous) {
        const [, line, level, message = "", rule] = PROBLEM.exec(text) ?? [];
        if (level) {
          // A file's name is on the line above its first problem.
          if (/^(?:\/|[A-Z]:\\|\S+\.\w+$)/.test(previous)) file = previous;
          const prefix = level === "warning" ? "warning: " : "";
          const suffix = rule ? ` (${rule})` : "";
          failures.add({ file, line, message: prefix + message + suffix });
          hasSyntaxError ||= message.startsWith("Parsing error");
        } else if (/^✖ \d+ problems? \(/.test(text)) {
          addCounts(counts, problemCounts(text));
        }
      },
      finish: () => ({
        ...counts,
        complete:
          !hasSyntaxError && failures.seen === (counts.errors ?? 0) + (counts.warnings ?? 0),
      }),
    };
  },
};
