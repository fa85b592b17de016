import type { OutputFormat } from "../tool.ts";

// "/app/Calc.cs(1,94): error CS0029: Cannot convert type [/app/Shop.csproj]". TS codes are left to
// the tsc reader.
const PROBLEM =
  /^(\S.*?)(?:\((\d+)(?:,\d+)*\)| ): (error|warning) ((?!TS)[A-Za-z]+\d+: .*?)(?: \[[^[]+proj\b[^[]*\])?$/;
const MOST_REMEMBERED = 10_000;

/** The compilers and analysers of `dotnet build`. */
export const msbuild: OutputFormat = {
  onlyRunsTests: false,
  firstLine:
    /^(?:\S[^(]*(?:\.(?:cs|fs|vb|razor)\([\d,]+\)|proj ): (?:error|warning) |Build (?:succeeded|FAILED)\.$)/,
  start(failures) {
    // Each problem is printed once for every target framework, and again at the end.
    const seen = new Set<string>();
    let warnings = 0;
    let overflowed = false;

    return {
      line(text) {
        const [, file, line, level, message] = PROBLEM.exec(text) ?? [];
        const problem = text.replace(/ \[[^[]+\]$/, "");
        if (!file || seen.has(problem)) return;

        if (seen.size < MOST_REMEMBERED) seen.add(problem);
        else overflowed = true;

        if (level === "warning") warnings += 1;
        else failures.add({ file: /\.\w+$/.test(file) ? file : undefined, line, message });
      },
      // An error stops the projects that depend on this one.
      finish: () => ({
        ...(!overflowed && { errors: failures.seen, warnings }),
        complete: failures.seen === 0,
      }),
    };
  },
};
