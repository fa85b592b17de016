import { amountOf, type OutputFormat } from "../tool.ts";

// "src/app.py:2: error: Incompatible return value type  [return-value]"
const PROBLEM = /^(.+?\.pyi?)(?::(\d+))?(?::\d+)*: error:(.*)$/;
const SUMMARY = /^(?:Found \d+ errors? in \d+ files? \(|Success: no issues found in)/;

export const mypy: OutputFormat = {
  onlyRunsTests: false,
  firstLine: /^(?:[^\s:][^:]*(?::[\\/][^:]*)?\.pyi?(?::\d+)*: error:|Success: no issues found in)/,
  start(failures) {
    let statedErrors: number | undefined;
    let stoppedEarly = false;

    return {
      line(text) {
        const [, file, line, message] = PROBLEM.exec(text) ?? [];
        if (file) {
          failures.open({ file, line, message });
        } else if (SUMMARY.test(text)) {
          statedErrors = (statedErrors ?? 0) + amountOf(text, "error", "errors");
          stoppedEarly ||= text.includes("prevented further checking");
          failures.close();
        } else if (/^\s|: note:/.test(text)) {
          // With --pretty a message wraps over several lines, until the indented source.
          failures.close();
        } else {
          failures.appendMessage(text);
        }
      },
      finish: () => ({
        errors: statedErrors ?? failures.seen,
        complete: !stoppedEarly && statedErrors === failures.seen,
      }),
    };
  },
};
