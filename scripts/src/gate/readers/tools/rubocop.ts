import type { OutputFormat } from "../tool.ts";

// "lib/a.rb:4:6: C: [Correctable] Style/StringLiterals: Prefer single-quoted strings"
const OFFENCE = /^(\S.*?):(\d+):\d+: [IRCWEF]: (?:\[(\w+)\] )?(.*)$/;

/**
 * Offences count as errors whatever their severity, since by default nearly all of them fail the
 * run.
 */
export const rubocop: OutputFormat = {
  onlyRunsTests: false,
  firstLine: /^(?:Offenses:$|\d+ files? inspected, )/,
  start(failures) {
    let stated = 0;
    let corrected = 0;
    let hasSyntaxError = false;

    return {
      line(text) {
        const [, file, line, mark, message] = OFFENCE.exec(text) ?? [];
        if (mark === "Corrected") {
          corrected += 1;
        } else if (file) {
          failures.add({ file, line, message });
        } else if (/^\d+ files? inspected, /.test(text)) {
          stated += Number(/(\d+) offenses? detected/.exec(text)?.[1] ?? 0);
        }

        hasSyntaxError ||= message?.startsWith("Lint/Syntax") === true;
      },
      finish() {
        const errors = Math.max(stated - corrected, failures.seen);
        return { errors, complete: !hasSyntaxError && stated - corrected === failures.seen };
      },
    };
  },
};
