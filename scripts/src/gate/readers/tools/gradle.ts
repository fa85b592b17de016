import { readdirSync } from "node:fs";
import { basename, join } from "node:path";
import { addCounts, amountOf, type Counts, type OutputFormat, testCounts } from "../tool.ts";

// "> Task :cart:test FAILED"
const TASK = /^> Task (?::(.+))?:(\S+)(?: (.+))?$/;
// "/app/src/main/java/Calc.java:2: error: incompatible types"
const COMPILER = /^(\S.*\.java):(\d+): error: (.*)$/;
// "MathTest > subtracts() FAILED"
const FAILED_TEST = /^\S.* > .+ FAILED$/;

/** Reads "4 tests completed, 2 failed, 1 skipped". */
function countsIn(text: string): Counts {
  const failed = amountOf(text, "failed");
  const skipped = amountOf(text, "skipped");
  return testCounts(amountOf(text, "test", "tests") - failed - skipped, failed, skipped);
}

function filesUnder(folder: string): string[] {
  try {
    return readdirSync(folder, { recursive: true, encoding: "utf8" }).map((name) =>
      join(folder, name),
    );
  } catch {
    return [];
  }
}

export const gradle: OutputFormat = {
  onlyRunsTests: false,
  firstLine: /^> Task :/,
  start(failures, cwd) {
    const counts: Counts = {};
    const testTasks = new Set<string>();
    const sources = new Map<string, string[]>();
    let project = "";
    let summaries = 0;
    let failedTests = 0;
    let errors = 0;
    let mayHaveStopped = false;

    function readTask([, path = "", name = "", outcome = ""]: RegExpExecArray): void {
      project = path;
      if (/(?:^t|T)est$/.test(name) && !/NO-SOURCE|SKIPPED/.test(outcome)) {
        testTasks.add(`${path}:${name}`);
      } else {
        mayHaveStopped ||= outcome === "FAILED";
      }

      // In a build with subprojects, the output does not show whether all of them ran.
      mayHaveStopped ||= path !== "";
    }

    /**
     * Reads "AssertionFailedError at MathTest.java:5". There is no folder, so the file is looked
     * for in the project's sources, and used if only one has that name.
     */
    function readCause(text: string): void {
      const [, name, line] = / at (\S+\.\w+):(\d+)$/.exec(text) ?? [];
      failures.appendMessage(text);
      if (!name) return;

      const files = sources.get(project) ?? filesUnder(join(cwd, ...project.split(":"), "src"));
      sources.set(project, files);
      const [file, another] = files.filter((path) => basename(path) === name);
      if (!another) failures.offerLocation(file, line);
    }

    return {
      line(text, previous) {
        const task = TASK.exec(text);
        const compiler = COMPILER.exec(text);
        if (task) {
          readTask(task);
        } else if (compiler) {
          failures.add({ file: compiler[1], line: compiler[2], message: compiler[3] });
          errors += 1;
        } else if (FAILED_TEST.test(text)) {
          const name = text.slice(0, -" FAILED".length);
          failures.open({ test: project ? `${project} > ${name}` : name });
          failedTests += 1;
        } else if (/^\d+ tests? completed, /.test(text)) {
          addCounts(counts, countsIn(text));
          summaries += 1;
        } else if (previous === "* What went wrong:" && failures.seen === 0) {
          failures.open({ message: text });
        } else if (failures.current && /^(?: {2}|> )/.test(text)) {
          readCause(text);
        } else {
          failures.close();
        }
      },
      finish() {
        // A task whose tests all pass prints no counts, and then only the failures can be counted.
        const known = summaries === testTasks.size ? counts : { failed: counts.failed };
        return {
          ...known,
          ...(errors > 0 && { errors }),
          complete: !mayHaveStopped && failedTests === counts.failed,
        };
      },
    };
  },
};
