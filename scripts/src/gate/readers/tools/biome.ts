import { addCounts, type Counts, type OutputFormat, problemCounts } from "../tool.ts";

// "src/a.js:1:1 lint/style/useConst  FIXABLE  ━━━━━━"
const HEADING =
  /^(.+?)(?::(\d+):\d+)? ((?:lint|assist|suppressions|internalError)\/\S+|format|parse|organizeImports|deserialize) .*━$/;

export const biome: OutputFormat = {
  onlyRunsTests: false,
  firstLine: /^(?:\S[^━]* ━{3,}$|Checked \d+ files? in )/,
  start(failures) {
    const counts: Counts = {};
    let heading: RegExpExecArray | null = null;
    let hasSyntaxError = false;

    /** Reads "  × This is an unexpected use". × marks an error, ! a warning, i a note. */
    function readMessage([, file, line, category]: RegExpExecArray, text: string): void {
      const [, mark = "", message] = /^ {2}([×✖!⚠iℹ]) (.*)$/.exec(text) ?? [];
      if (!message) return;

      heading = null;
      hasSyntaxError ||= category === "parse";
      if ("iℹ".includes(mark)) return;

      const prefix = "!⚠".includes(mark) ? "warning: " : "";
      failures.add({ file, line, message: `${prefix}${message} (${category})` });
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
          addCounts(counts, problemCounts(text));
        }
      },
      finish() {
        if (counts.errors === undefined) return failures.seen > 0 ? { complete: false } : undefined;
        return {
          ...counts,
          complete: !hasSyntaxError && failures.seen === counts.errors + (counts.warnings ?? 0),
        };
      },
    };
  },
};
