import { addCounts, amountOf, type Counts, type OutputFormat } from "../tool.ts";

const PROBLEM = /^ +(\d+):\d+ +(error|warning) +(.*?)(?: {2,}(\S+))?$/;

/** ESLint's default format, "stylish". */
export const eslint: OutputFormat = {
  onlyRunsTests: false,
  wakesOn: /^(?: +\d+:\d+ +(?:error|warning) |✖ \d+ problems? \()/,
  start(failures) {
    const counts: Counts = {};
    let file: string | undefined;
    let unparsed = false;

    return {
      line(text, previous) {
        const [, line, level, message = "", rule] = PROBLEM.exec(text) ?? [];
        if (level) {
          if (/^(?:\/|[A-Z]:\\|\S+\.\w+$)/.test(previous)) file = previous;
          const prefix = level === "warning" ? "warning: " : "";
          failures.add({ file, line, message: `${prefix}${message}${rule ? ` (${rule})` : ""}` });
          unparsed ||= message.startsWith("Parsing error");
        } else if (/^✖ \d+ problems? \(/.test(text)) {
          addCounts(counts, {
            errors: amountOf(text, "error", "errors"),
            warnings: amountOf(text, "warning", "warnings"),
          });
        }
      },
      finish: () => ({
        ...counts,
        complete: !unparsed && failures.seen === (counts.errors ?? 0) + (counts.warnings ?? 0),
      }),
    };
  },
};
