import type { Tool } from "../tool.ts";

const PROBLEM = /^(?:vet: )?(\S[^:]*\.go|[A-Z]:[^:]+\.go):(\d+):\d+: (.*)$/;

/** `go build`, `go vet` and the linters that print as they do. */
export const goBuild: Tool = {
  onlyRunsTests: false,
  wakesOn: /^(?:vet: )?\S+\.go:\d+:\d+: /,
  start(failures) {
    let truncated = false;
    return {
      line(text) {
        const [, file, line, message] = PROBLEM.exec(text) ?? [];
        if (message === "too many errors") truncated = true;
        else if (file) failures.add({ file, line, message });
      },
      // A package that does not compile hides the problems of those that import it, and nothing says so.
      finish: () => ({ ...(truncated ? {} : { errors: failures.seen }), complete: false }),
    };
  },
};
