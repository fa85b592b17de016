import type { OutputFormat } from "../tool.ts";

const OFFENCE = /^(\S.*?):(\d+):\d+: [IRCWEF]: (?:\[(\w+)\] )?(.*)$/;

/** Offences count as errors whatever their severity, since by default nearly all of them fail the run. */
export const rubocop: OutputFormat = {
  onlyRunsTests: false,
  wakesOn: /^(?:Offenses:$|\d+ files? inspected, )/,
  start(failures) {
    let stated = 0;
    let corrected = 0;
    let unparsed = false;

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

        unparsed ||= message?.startsWith("Lint/Syntax") === true;
      },
      finish() {
        const errors = Math.max(stated - corrected, failures.seen);
        return { errors, complete: !unparsed && stated - corrected === failures.seen };
      },
    };
  },
};
