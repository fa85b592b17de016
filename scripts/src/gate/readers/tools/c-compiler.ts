import type { OutputFormat } from "../tool.ts";

const ERROR = /^(\S.*?\.(?:c|cc|cpp|cxx|h|hh|hpp|m|mm)):(\d+):\d+: (?:fatal )?error: (.*)$/;

/** GCC and Clang. A build stops at the first file that fails, so the list is never whole. */
export const cCompiler: OutputFormat = {
  onlyRunsTests: false,
  firstLine: /^\S+\.(?:c|cc|cpp|cxx|h|hh|hpp|m|mm):\d+:\d+: (?:fatal )?error: /,
  start: (failures) => ({
    line(text) {
      const [, file, line, message] = (text.includes("error: ") && ERROR.exec(text)) || [];
      if (file) failures.add({ file, line, message });
    },
    finish: () => ({ errors: failures.seen, complete: false }),
  }),
};
