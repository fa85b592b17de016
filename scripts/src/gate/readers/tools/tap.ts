import { addCounts, type Counts, type OutputFormat, testCounts } from "../tool.ts";
import { readTotal } from "./node-totals.ts";

// A test point, as TAP calls a result: "not ok 2 - subtracts" or "ok 3 later # SKIP"
const POINT = /^( *)(not )?ok(?: \d+|(?= - )|$)(?: -)? ?(.*?)(?: ?(?<!\\)# *(skip|todo)\b.*)?$/i;
// "  expected: 1", in the YAML block between "---" and "..." under a test point
const FIELD = /^\s+(\w+):(?: +(.*))?$/;
const COMPARED = ["expected", "actual", "found", "wanted"];
const SUBTEST_INDENT = 4;

const unquote = (value: string): string => value.replace(/^(['"])(.*)\1$/, "$2");

export const tap: OutputFormat = {
  onlyRunsTests: true,
  firstLine: /^(?:TAP version \d+$|1\.\.\d+$|(?:not )?ok \d+(?: |$))/,
  start(failures) {
    // The totals that the producer prints are preferred to our own count of top-level points.
    const stated: Counts = {};
    const counted: Counts = {};
    const suites: string[] = [];
    let planned = 0;
    let points = 0;
    let recognised = false;
    let stoppedEarly = false;
    // Inside a YAML block: the line that will end it, and the field that is being read.
    let blockEnd: string | undefined;
    let field = "";
    let fieldIndent = 0;
    // Tape has no subtests, and names a group of points in a comment above them.
    let heading = "";
    // node-tap gives a place as two fields, and fails each parent of a failed point once more.
    let fileName: string | undefined;
    let failedIndent = -1;

    function readPoint([, indent = "", not, title = "", directive]: RegExpExecArray): void {
      const skipped = Boolean(directive);
      const failed = not !== undefined && !skipped;
      const passed = !failed && !skipped;
      if (indent === "") {
        points += 1;
        addCounts(counted, testCounts(Number(passed), Number(failed), Number(skipped)));
      }

      const parents =
        suites.length > 0 ? suites.slice(0, indent.length / SUBTEST_INDENT) : [heading];
      const name = title.replace(/ # time=.*/, "").replace(/\\([#\\])/g, "$1");
      const repeats = failed && indent.length < failedIndent;
      if (failed || indent.length < failedIndent) failedIndent = failed ? indent.length : -1;
      if (repeats && title.includes(" # time=")) failures.close();
      else if (failed) failures.open({ test: [...parents, name].filter(Boolean).join(" > ") });
      else failures.close();
    }

    function readField(text: string): void {
      const indent = text.search(/\S/);
      if (field === "") fieldIndent = indent;
      // A line that is indented further continues the value of the field above.
      const [, name, value = ""] = (indent === fieldIndent && FIELD.exec(text)) || [];
      field = name ?? field;

      const content = name ? unquote(value) : text;
      // "|-" and the like only announce a value of several lines.
      if (/^[|>][-+]?$/.test(content)) return;

      const labelled = name ? `${name}: ${content}` : content;
      const [, key, part] = /^\s+(fileName|file|lineNumber|line): (.*)$/.exec(text) ?? [];
      if (field === "at" && key?.startsWith("file")) fileName = unquote(part ?? "");
      else if (field === "at" && key) failures.offerLocation(fileName, part);
      else if (field === "diff" && !/^\s*(---|\+\+\+|@@) /.test(text))
        failures.appendMessage(content);
      else if (field === "location" || field === "at") failures.readStackFrame(content);
      else if (field === "failureType" && content === "subtestsFailed") failures.discard();
      else if (field === "exitCode") stoppedEarly = true;
      else if (field === "error" || field === "message") failures.appendMessage(content);
      else if (COMPARED.includes(field)) failures.appendMessage(labelled);
    }

    function readComment(text: string): void {
      const [, indent = "", suite] = /^( *)# Subtest: (.*)$/.exec(text) ?? [];
      if (suite !== undefined) {
        suites.splice(indent.length / SUBTEST_INDENT, suites.length, suite);
      } else if (text.startsWith("# { total: ")) {
        const amount = (name: string): number =>
          Number(new RegExp(`${name}: (\\d+)`).exec(text)?.[1] ?? 0);
        addCounts(
          stated,
          testCounts(amount("pass"), amount("fail"), amount("skip") + amount("todo")),
        );
      } else if (readTotal(text, stated)) {
        return;
      } else if (/^# \S/.test(text)) {
        heading = text.slice(2);
      } else {
        // Perl: "#   at t/math.t line 3."
        const [, file, line] = /\bat (.+) line (\d+)\.$/.exec(text) ?? [];
        if (file) failures.offerLocation(file, line);
        else failures.appendMessage(text.replace(/^ *#/, ""));
      }
    }

    return {
      line(text) {
        if (blockEnd) {
          if (text === blockEnd) blockEnd = undefined;
          else if (failures.current) readField(text);
          return;
        }

        const point = POINT.exec(text);
        if (point) {
          readPoint(point);
        } else if (/^ +---$/.test(text)) {
          blockEnd = text.replace("---", "...");
          field = "";
        } else if (/^ *#/.test(text)) {
          readComment(text);
        } else if (/^1\.\.\d+/.test(text)) {
          recognised = true;
          planned += Number.parseInt(text.slice(3), 10);
        } else if (text.startsWith("TAP version")) {
          recognised = true;
        } else if (/^ *Bail out!/.test(text)) {
          failures.add({ message: text });
          stoppedEarly = true;
        }
      },
      finish() {
        if (!recognised) return undefined;

        const totals = stated.total === undefined ? counted : stated;
        const { total = 0, failed = 0, skipped = 0 } = totals;

        // The stated number of passes is not used, because Tape counts a skipped test as passed
        // too.
        const counts = testCounts(total - failed - skipped, failed, skipped);
        return {
          ...counts,
          complete: !stoppedEarly && planned === points && failures.seen >= failed,
        };
      },
    };
  },
};
