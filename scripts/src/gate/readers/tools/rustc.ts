import type { OutputFormat } from "../tool.ts";

// "src/lib.rs:21:23: error[E0308]: mismatched types"
const SHORT = /^(.+\.rs):(\d+):\d+: (error|warning)(\[\w+\])?: (.*)$/;
// The human format has "error[E0308]: mismatched types", and under it "  --> src/lib.rs:21:23".
const HEADING = /^(error|warning)(\[\w+\])?: (.*)$/;
const ARROW = /^ *--> (.+\.rs):(\d+):\d+$/;

/** The Rust compiler and clippy, in the human and the short format. */
export const rustc: OutputFormat = {
  onlyRunsTests: false,
  firstLine:
    /^(?: *--> .+\.rs:\d|\S+\.rs:\d+:\d+: | +Finished .*target\(s\)|error: could not compile)/,
  start(failures) {
    let warnings = 0;
    let buildFinished = false;
    let buildFailed = false;

    /** `heading` holds the three groups of `HEADING`, with which `SHORT` also ends. */
    function record(file: string | undefined, line: string | undefined, heading: string[]): void {
      const [level, code = "", message] = heading;
      if (level === "warning") warnings += 1;
      // An error after the build has finished was printed by a test, not by the compiler.
      else if (!buildFinished) failures.add({ file, line, message: `${code} ${message}` });
    }

    return {
      line(text, previous) {
        const arrow = ARROW.exec(text);
        const heading = arrow && HEADING.exec(previous);
        const short = SHORT.exec(text);

        if (arrow && heading) {
          record(arrow[1], arrow[2], heading.slice(1));
        } else if (short) {
          record(short[1], short[2], short.slice(3));
        } else if (/^ +(?:Finished|Compiling|Checking) /.test(text)) {
          buildFinished = text.includes("Finished");
        } else if (text.startsWith("error: could not compile")) {
          buildFailed = true;
        }
      },
      finish() {
        if (buildFailed && failures.seen === 0) return { complete: false };
        // An error stops the later passes, and every crate that depends on this one.
        return { errors: failures.seen, warnings, complete: failures.seen === 0 };
      },
    };
  },
};
