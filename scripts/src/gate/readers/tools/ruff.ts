import { amountOf, type OutputFormat } from "../tool.ts";

// "src/app.py:3:7: F821 Undefined name `missing`". Lines with "error:" or "note:" are mypy's.
const CONCISE = /^(.+?\.(?:pyi?|ipynb))(?::cell \d+)?:(\d+):\d+: (?!error:|note:|\d)(.*)$/;
// " --> src/app.py:3:7", under the message in the full format
const ARROW = /^ *--> (.+?\.(?:pyi?|ipynb)|.*pyproject\.toml)(?::cell \d+)?:(\d+):\d+$/;

/** Ruff's full and concise formats. Flake8 prints the concise one. */
export const ruff: OutputFormat = {
  onlyRunsTests: false,
  firstLine:
    /^(?: *--> (?:.+\.(?:pyi?|ipynb)|.*pyproject\.toml):|[^\s:][^:]*\.(?:pyi?|ipynb)(?::cell \d+)?:\d+:\d+: (?!error:|note:)|All checks passed!$|Would reformat: )/,
  start(failures) {
    let stated: number | undefined;
    let hasSyntaxError = false;
    let unformatted = 0;

    function record(file: string, line: string | undefined, message: string): void {
      failures.add({ file, line, message: message.replace("[*] ", "") });
      hasSyntaxError ||= /^(?:SyntaxError|invalid-syntax|E999)/.test(message);
      // The formatter's findings are not in the count that the linter states.
      if (/^(?:unformatted:|Would be reformatted)/.test(message)) unformatted += 1;
    }

    return {
      line(text, previous) {
        const [, file, line, message = previous] = CONCISE.exec(text) ?? ARROW.exec(text) ?? [];
        if (file) {
          record(file, line, message);
        } else if (text.startsWith("Would reformat: ")) {
          record(text.slice("Would reformat: ".length), undefined, "Would be reformatted.");
        } else if (/^(?:All checks passed!|Found \d+ errors?(?: \(.*remaining\))?\.)$/.test(text)) {
          // With --fix: "Found 3 errors (1 fixed, 2 remaining)."
          const words = text.includes("remaining") ? ["remaining"] : ["error", "errors"];
          stated = (stated ?? 0) + amountOf(text, ...words);
        }
      },
      finish: () => ({
        errors: failures.seen,
        complete: !hasSyntaxError && (stated ?? 0) + unformatted === failures.seen,
      }),
    };
  },
};
