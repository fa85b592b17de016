import type { OutputFormat } from "../tool.ts";

const PROBLEM = /^(?:vet: )?(\S[^:]*\.go|[A-Z]:[^:]+\.go):(\d+):\d+: (.*)$/;

/** `go build`, `go vet` and the linters that print as they do. */
export const goBuild: OutputFormat = {
  onlyRunsTests: false,
  wakesOn: /^(?:vet: )?\S+\.go:\d+:\d+: /,
  start(failures) {
    // Vet reports an error of its own that the compiler has reported already.
    const seen = new Set<string>();
    let truncated = false;
    return {
      line(text) {
        const [, file, line, message] = PROBLEM.exec(text) ?? [];
        const problem = text.replace(/^(?:vet: )?(?:\.[\\/])?/, "");
        if (message === "too many errors") {
          truncated = true;
        } else if (file && !seen.has(problem)) {
          failures.add({ file, line, message });
          if (!failures.overflowed) seen.add(problem);
        }
      },
      // A package that does not compile hides the problems of those that import it, and nothing says so.
      finish: () => ({ ...(truncated ? {} : { errors: failures.seen }), complete: false }),
    };
  },
};
