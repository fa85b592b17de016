import { existsSync } from "node:fs";
import { join } from "node:path";
import { addCounts, type Counts, type OutputFormat, testCounts } from "../tool.ts";

// A module's totals end here; each class's line goes on with its time.
const TOTALS =
  /^Tests run: (\d+), Failures: (\d+), Errors: (\d+), Skipped: (\d+)(?:, Flakes: \d+)?$/;
const FAILURE =
  /^(?:(.+?)\(([\w.$]+)\)|([\w.$]+)\.(.+?)) +(?:-- )?Time elapsed: .*<<< (?:FAILURE|ERROR)!$/;
const COMPILER = /^\[(ERROR|WARNING)\] (.+\.\w+):\[(\d+)(?:,\d+)?\] (.*)$/;

export const maven: OutputFormat = {
  onlyRunsTests: false,
  wakesOn:
    /^(?:\[INFO\] Scanning for projects|(?:\[\w+\] )?Tests run: \d|\[ERROR\] COMPILATION ERROR)/,
  start(failures, cwd) {
    const counts: Counts = {};
    let testClass = "";
    let module = "";
    let failedTests = 0;
    let cutShort = false;
    let repeating = false;

    function readFrame(text: string): void {
      const [, name, line] = /\(([\w$]+\.\w+):(\d+)\)$/.exec(text) ?? [];
      if (!name || !text.includes(`${testClass}.`)) return;

      const folders = testClass.split(".").slice(0, -1);
      const paths = ["java", "kotlin", "groovy", "scala"].map((at) =>
        join(module, "src/test", at, ...folders, name),
      );
      const file = paths.find((path) => existsSync(join(cwd, path)));
      failures.place(file, line);
    }

    function readCompiler([, level, file, line, message]: RegExpExecArray): void {
      if (repeating) return;

      addCounts(counts, {
        errors: Number(level === "ERROR"),
        warnings: Number(level === "WARNING"),
      });
      if (level !== "ERROR") return;

      failures.add({ file, line, message });
      cutShort = true;
    }

    return {
      line(raw) {
        const text = raw.replace(/^\[(?:INFO|WARNING|ERROR)\] ?/, "");
        const totals = TOTALS.exec(text);
        const failure = FAILURE.exec(text);
        const compiler = COMPILER.exec(raw);

        if (totals) {
          const [total = 0, failed = 0, errors = 0, skipped = 0] = totals.slice(1).map(Number);
          addCounts(
            counts,
            testCounts(total - failed - errors - skipped, failed + errors, skipped),
          );
          failures.close();
        } else if (failure) {
          testClass = failure[2] ?? failure[3] ?? "";
          failures.open({ test: `${testClass}.${failure[1] ?? failure[4]}` });
          failedTests += 1;
        } else if (compiler) {
          readCompiler(compiler);
        } else if (/^ +from .*pom\.xml$/.test(text)) {
          module = text.replace(/^ +from |pom\.xml$/g, "");
        } else if (/ SKIPPED$/.test(text)) {
          cutShort = true;
        } else if (text.startsWith("Failed to execute goal")) {
          repeating = true;
          cutShort ||= !text.includes("There are test failures");
          if (failures.seen === 0) failures.add({ message: text });
        } else if (/^\s+at /.test(raw)) {
          readFrame(raw);
        } else if (raw === text && text !== "") {
          failures.say(text);
        } else if (raw !== text || failures.current?.line) {
          failures.close();
        }
      },
      finish: () => ({ ...counts, complete: !cutShort && failedTests === (counts.failed ?? 0) }),
    };
  },
};
