import { addCounts, type Counts, type OutputFormat, testCounts } from "../tool.ts";
import { readTotal } from "./node-totals.ts";

const POINT = /^( *)(not )?ok(?: \d+|(?= - )|$)(?: -)? ?(.*?)(?: ?(?<!\\)# *(skip|todo)\b.*)?$/i;
const FIELD = /^\s+(\w+):(?: +(.*))?$/;
const COMPARED = ["expected", "actual", "found", "wanted"];

const unquote = (value: string): string => value.replace(/^(['"])(.*)\1$/, "$2");

export const tap: OutputFormat = {
  onlyRunsTests: true,
  wakesOn: /^(?:TAP version \d+$|1\.\.\d+$|(?:not )?ok \d+(?: |$))/,
  start(failures) {
    const stated: Counts = {};
    const counted: Counts = {};
    const suites: string[] = [];
    let planned = 0;
    let points = 0;
    let recognised = false;
    let unaccounted = false;
    let blockEnd: string | undefined;
    let field = "";
    let fieldIndent = 0;
    let heading = "";

    function readPoint([, indent = "", not, title = "", directive]: RegExpExecArray): void {
      const failed = not !== undefined && !directive;
      if (indent === "") {
        points += 1;
        addCounts(
          counted,
          testCounts(Number(!not && !directive), Number(failed), Number(Boolean(directive))),
        );
      }

      const parents = suites.length > 0 ? suites.slice(0, indent.length / 4) : [heading];
      const name = title.replace(/ # time=.*/, "").replace(/\\([#\\])/g, "$1");
      if (failed) failures.open({ test: [...parents, name].filter(Boolean).join(" > ") });
      else failures.close();
    }

    function readField(text: string): void {
      if (field === "") fieldIndent = text.search(/\S/);
      const [, name, value = ""] = (text.search(/\S/) === fieldIndent && FIELD.exec(text)) || [];
      field = name ?? field;

      const content = name ? unquote(value) : text;
      if (/^[|>][-+]?$/.test(content)) return;

      if (field === "location" || field === "at") failures.frame(content);
      else if (field === "failureType" && content === "subtestsFailed") failures.drop();
      else if (field === "exitCode") unaccounted = true;
      else if (field === "error" || field === "message") failures.say(content);
      else if (COMPARED.includes(field)) failures.say(name ? `${name}: ${content}` : content);
    }

    function readComment(text: string): void {
      const [, indent = "", suite] = /^( *)# Subtest: (.*)$/.exec(text) ?? [];
      if (suite !== undefined) {
        suites.splice(indent.length / 4, suites.length, suite);
      } else if (readTotal(text, stated)) {
        return;
      } else if (/^# \S/.test(text)) {
        heading = text.slice(2);
      } else {
        const [, file, line] = /\bat (.+) line (\d+)\.$/.exec(text) ?? [];
        if (file) failures.place(file, line);
        else failures.say(text.replace(/^ *#/, ""));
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
          planned = planned + Number.parseInt(text.slice(3), 10);
        } else if (text.startsWith("TAP version")) {
          recognised = true;
        } else if (/^ *Bail out!/.test(text)) {
          failures.add({ message: text });
          unaccounted = true;
        }
      },
      finish() {
        if (!recognised) return undefined;

        const {
          total = 0,
          failed = 0,
          skipped = 0,
        } = stated.total === undefined ? counted : stated;

        // Tape's own total counts a skipped test as passed too.
        const counts = testCounts(total - failed - skipped, failed, skipped);
        return {
          ...counts,
          complete: !unaccounted && planned === points && failures.seen >= failed,
        };
      },
    };
  },
};
