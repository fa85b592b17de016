import { existsSync } from "node:fs";
import { join } from "node:path";
import { addCounts, type Counts, type OutputFormat, testCounts } from "../tool.ts";

// "Tests run: 4, Failures: 1, Errors: 1, Skipped: 1". This is a module's total; the line for a
// single class goes on with ", Time elapsed".
const TOTALS =
  /^Tests run: (\d+), Failures: (\d+), Errors: (\d+), Skipped: (\d+)(?:, Flakes: \d+)?$/;
// "shop.MathTest.reads -- Time elapsed: 0.016 s <<< ERROR!". Older versions of Surefire name the
// test "reads(shop.MathTest)".
const FAILURE =
  /^(?:(.+?)\(([\w.$]+)\)|([\w.$]+)\.(.+?)) +(?:-- )?Time elapsed: .*<<< (?:FAILURE|ERROR)!$/;
// "[ERROR] /app/src/main/java/Cart.java:[2,22] incompatible types"
const COMPILER = /^\[(ERROR|WARNING)\] (.+\.\w+):\[(\d+)(?:,\d+)?\] (.*)$/;

export const maven: OutputFormat = {
  onlyRunsTests: false,
  firstLine:
    /^(?:\[INFO\] Scanning for projects|(?:\[\w+\] )?Tests run: \d|\[ERROR\] COMPILATION ERROR)/,
  start(failures, cwd) {
    const counts: Counts = {};
    let testClass = "";
    let module = "";
    let failedTests = 0;
    let stoppedEarly = false;
    // After "Failed to execute goal", Maven prints the compiler's errors again.
    let inRecap = false;

    /** Reads "at shop.MathTest.reads(MathTest.java:6)", if the frame is in the test's class. */
    function readFrame(text: string): void {
      const [, name, line] = /\(([\w$]+\.\w+):(\d+)\)$/.exec(text) ?? [];
      if (!name || !text.includes(`${testClass}.`)) return;

      const folders = testClass.split(".").slice(0, -1);
      const paths = ["java", "kotlin", "groovy", "scala"].map((language) =>
        join(module, "src/test", language, ...folders, name),
      );
      const file = paths.find((path) => existsSync(join(cwd, path)));
      failures.offerLocation(file, line);
    }

    function readCompiler([, level, file, line, message]: RegExpExecArray): void {
      if (inRecap) return;

      addCounts(counts, {
        errors: Number(level === "ERROR"),
        warnings: Number(level === "WARNING"),
      });
      if (level !== "ERROR") return;

      failures.add({ file, line, message });
      stoppedEarly = true;
    }

    return {
      line(raw) {
        const text = raw.replace(/^\[(?:INFO|WARNING|ERROR)\] ?/, "");
        // Maven's own lines have a level in front; the lines of an exception have none.
        const hasLevel = raw !== text;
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
          stoppedEarly = true;
        } else if (text.startsWith("Failed to execute goal")) {
          inRecap = true;
          stoppedEarly ||= !text.includes("There are test failures");
          if (failures.seen === 0) failures.add({ message: text });
        } else if (/^\s+at /.test(raw)) {
          readFrame(raw);
        } else if (!hasLevel && text !== "") {
          failures.appendMessage(text);
        } else if (hasLevel || failures.current?.line) {
          failures.close();
        }
      },
      finish: () => ({
        ...counts,
        complete: !stoppedEarly && failedTests === (counts.failed ?? 0),
      }),
    };
  },
};
