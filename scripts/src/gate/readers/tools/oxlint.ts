import { addCounts, type Counts, type OutputFormat, problemCounts } from "../tool.ts";

// "  x eslint(no-debugger): `debugger` statement is not allowed"; a syntax error has no rule.
const PROBLEM = /^ {2}([x×!⚠]) (?:([\w@/-]+\([\w/-]+\)): )?(.+)$/;
const PLACE = /^ +(?:,-|╭─)\[(.+):(\d+):\d+\]$/;
// In GitHub Actions: "::error file=a.js,line=1,…,title=eslint(no-debugger)::a.js:1:1: …"
const ANNOTATION =
  /^::(error|warning) file=(.+?),line=(\d+),.*title=([\w@/-]+\([\w/-]+\)|oxlint)::(?:\S+:\d+:\d+: )?(.*)$/;
// For a coding agent: "a.js:1:1: error eslint(no-debugger): …"
const ONE_LINE = /^(\S.*?):(\d+):\d+: (error|warning) ([\w@/-]+\([\w/-]+\)): (.*)$/;
const TOTALS = /^Found \d+ warnings? and \d+ errors?\.$/;

export const oxlint: OutputFormat = {
  onlyRunsTests: false,
  firstLine:
    /^(?: +(?:,-|╭─)\[| {2}[x×!⚠] [\w@/-]+\(|::(?:error|warning) file=.*,endColumn=|\S+:\d+:\d+: (?:error|warning) [\w@/-]+\(|Found \d+ warnings? and )/,
  start(failures) {
    const counts: Counts = {};
    const listed: Counts = {};
    let hasSyntaxError = false;

    function add(isWarning: boolean, file?: string, line?: string, rule?: string, text = ""): void {
      hasSyntaxError ||= !rule;
      addCounts(listed, { errors: Number(!isWarning), warnings: Number(isWarning) });
      const message = `${isWarning ? "warning: " : ""}${text}${rule ? ` (${rule})` : ""}`;
      failures.add({ file, line, message });
    }

    let heading: RegExpExecArray | null = null;
    return {
      line(text, previous) {
        heading = PROBLEM.exec(text) ?? heading ?? PROBLEM.exec(previous);
        const place = PLACE.exec(text);
        const annotation = ANNOTATION.exec(text);
        const plain = ONE_LINE.exec(text);

        if (place && heading) {
          add(/[!⚠]/.test(heading[1] ?? ""), place[1], place[2], heading[2], heading[3]);
          heading = null;
        } else if (annotation) {
          add(annotation[1] === "warning", ...(annotation.slice(2) as string[]));
        } else if (plain) {
          add(plain[3] === "warning", plain[1], plain[2], plain[4], plain[5]);
        } else if (TOTALS.test(text)) {
          addCounts(counts, problemCounts(text));
        }
      },
      finish() {
        const totals = counts.errors === undefined ? listed : counts;
        if (totals.errors === undefined) return undefined;
        const isAll = failures.seen === totals.errors + (totals.warnings ?? 0);
        return { ...totals, complete: isAll && !hasSyntaxError };
      },
    };
  },
};
