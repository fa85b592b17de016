import { readdirSync } from "node:fs";
import { basename, join } from "node:path";
import { addCounts, amountOf, type Counts, type OutputFormat, testCounts } from "../tool.ts";

const TASK = /^> Task (?::(.+))?:(\S+)(?: (.+))?$/;
const COMPILER = /^(\S.*\.java):(\d+): error: (.*)$/;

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
  wakesOn: /^> Task :/,
  start(failures, cwd) {
    const counts: Counts = {};
    const testTasks = new Set<string>();
    const sources = new Map<string, string[]>();
    let project = "";
    let summaries = 0;
    let failedTests = 0;
    let errors = 0;
    let cutShort = false;

    function readTask([, path = "", name = "", outcome = ""]: RegExpExecArray): void {
      project = path;
      if (/(?:^t|T)est$/.test(name) && !/NO-SOURCE|SKIPPED/.test(outcome)) {
        testTasks.add(`${path}:${name}`);
      } else {
        cutShort ||= outcome === "FAILED";
      }

      // Nothing says whether the build went on to its other projects.
      cutShort ||= path !== "";
    }

    /** Gradle gives the file's name with no folder. */
    function readCause(text: string): void {
      const [, name, line] = / at (\S+\.\w+):(\d+)$/.exec(text) ?? [];
      failures.say(text);
      if (!name) return;
      const files = sources.get(project) ?? filesUnder(join(cwd, ...project.split(":"), "src"));
      sources.set(project, files);
      const [file, namesake] = files.filter((path) => basename(path) === name);
      if (!namesake) failures.place(file, line);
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
        } else if (/^\S.* > .+ FAILED$/.test(text)) {
          failures.open({ test: `${project && `${project} > `}${text.slice(0, -7)}` });
          failedTests += 1;
        } else if (/^\d+ tests? completed, /.test(text)) {
          const failed = amountOf(text, "failed");
          const skipped = amountOf(text, "skipped");
          addCounts(
            counts,
            testCounts(amountOf(text, "test", "tests") - failed - skipped, failed, skipped),
          );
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
        // A task whose tests pass prints no counts.
        const known = summaries === testTasks.size ? counts : { failed: counts.failed };
        return {
          ...known,
          ...(errors > 0 && { errors }),
          complete: !cutShort && failedTests === counts.failed,
        };
      },
    };
  },
};
