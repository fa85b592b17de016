import { addCounts, amountOf, type Counts, type OutputFormat } from "../tool.ts";

const HEADING =
  /^(.+?)(?::(\d+):\d+)? ((?:lint|assist|suppressions|internalError)\/\S+|format|parse|organizeImports|deserialize) .*━$/;

export const biome: OutputFormat = {
  onlyRunsTests: false,
  wakesOn: /^(?:\S[^━]* ━{3,}$|Checked \d+ files? in )/,
  start(failures) {
    const counts: Counts = {};
    let heading: RegExpExecArray | null = null;
    let unparsed = false;

    /** The mark before the first message tells how severe a diagnostic is. */
    function readMessage([, file, line, category]: RegExpExecArray, text: string): void {
      const [, mark = "", message] = /^ {2}([×✖!⚠iℹ]) (.*)$/.exec(text) ?? [];
      if (!message) return;

      heading = null;
      unparsed ||= category === "parse";
      if ("iℹ".includes(mark)) return;

      failures.add({
        file,
        line,
        message: `${"!⚠".includes(mark) ? "warning: " : ""}${message} (${category})`,
      });
    }

    return {
      line(text) {
        if (text.endsWith("━")) {
          heading = HEADING.exec(text);
        } else if (heading) {
          readMessage(heading, text);
        } else if (/^Checked \d+ files? in /.test(text)) {
          addCounts(counts, { errors: 0, warnings: 0 });
        } else if (counts.errors !== undefined && /^Found \d+ (?:error|warning)s?\.$/.test(text)) {
          addCounts(counts, {
            errors: amountOf(text, "error", "errors"),
            warnings: amountOf(text, "warning", "warnings"),
          });
        }
      },
      finish() {
        if (counts.errors === undefined) return failures.seen > 0 ? { complete: false } : undefined;
        return {
          ...counts,
          complete: !unparsed && failures.seen === counts.errors + (counts.warnings ?? 0),
        };
      },
    };
  },
};
