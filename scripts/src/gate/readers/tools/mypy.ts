import { amountOf, type OutputFormat } from "../tool.ts";

const PROBLEM = /^(.+?\.pyi?)(?::(\d+))?(?::\d+)*: error:(.*)$/;

export const mypy: OutputFormat = {
  onlyRunsTests: false,
  wakesOn: /^(?:[^\s:][^:]*(?::[\\/][^:]*)?\.pyi?(?::\d+)*: error:|Success: no issues found in)/,
  start(failures) {
    let stated: number | undefined;
    let stopped = false;
    return {
      line(text) {
        const [, file, line, message] = PROBLEM.exec(text) ?? [];
        if (file) {
          failures.open({ file, line, message });
        } else if (
          /^(?:Found \d+ errors? in \d+ files? \(|Success: no issues found in)/.test(text)
        ) {
          stated = (stated ?? 0) + amountOf(text, "error", "errors");
          stopped ||= text.includes("prevented further checking");
          failures.close();
        }
        // With --pretty a message wraps, and the indented source follows it.
        else if (/^\s|: note:/.test(text)) {
          failures.close();
        } else {
          failures.say(text);
        }
      },
      finish: () => ({
        errors: stated ?? failures.seen,
        complete: !stopped && stated === failures.seen,
      }),
    };
  },
};
