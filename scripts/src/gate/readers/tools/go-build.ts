import type { OutputFormat } from "../tool.ts";

// "cart/cart.go:3:27: cannot use ...", perhaps after "vet: "
const PROBLEM = /^(?:vet: )?(\S[^:]*\.go|[A-Z]:[^:]+\.go):(\d+):\d+: (.*)$/;

/** `go build`, `go vet` and linters that use the same format. */
export const goBuild: OutputFormat = {
  onlyRunsTests: false,
  firstLine: /^(?:vet: )?\S+\.go:\d+:\d+: /,
  start(failures) {
    // Vet repeats errors that the compiler has already reported.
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
      // Never complete: a package that does not compile silently hides the problems of the packages
      // that import it.
      finish: () => ({ ...(truncated ? {} : { errors: failures.seen }), complete: false }),
    };
  },
};
