import type { OutputFormat } from "../tool.ts";

const SHORT = /^(.+\.rs):(\d+):\d+: (error|warning)(\[\w+\])?: (.*)$/;

/** The Rust compiler and clippy, in the human and the short format. */
export const rustc: OutputFormat = {
  onlyRunsTests: false,
  wakesOn:
    /^(?: *--> .+\.rs:\d|\S+\.rs:\d+:\d+: | +Finished .*target\(s\)|error: could not compile)/,
  start(failures) {
    let warnings = 0;
    let finished = false;
    let broken = false;

    function record(file: string, line: string | undefined, level: string, message: string): void {
      if (level === "warning") warnings += 1;
      // After the build, errors are the output of a test.
      else if (!finished) failures.add({ file, line, message });
    }

    return {
      line(text, previous) {
        const [, file, line] = /^ *--> (.+\.rs):(\d+):\d+$/.exec(text) ?? [];
        const [, level, code, message] =
          (file && /^(error|warning)(\[\w+\])?: (.*)$/.exec(previous)) || [];
        const short = SHORT.exec(text);

        if (file && level) {
          record(file, line, level, `${code ?? ""} ${message}`);
        } else if (short) {
          record(short[1] ?? "", short[2], short[3] ?? "", `${short[4] ?? ""} ${short[5]}`);
        } else if (/^ +(?:Finished|Compiling|Checking) /.test(text)) {
          finished = text.includes("Finished");
        } else if (text.startsWith("error: could not compile")) {
          broken = true;
        }
      },
      finish() {
        if (broken && failures.seen === 0) return { complete: false };
        // An error stops the later passes, and every crate that depends on this one.
        return { errors: failures.seen, warnings, complete: failures.seen === 0 };
      },
    };
  },
};
