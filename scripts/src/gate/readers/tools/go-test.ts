import { existsSync, readFileSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import { Failures } from "../failures.ts";
import { type OutputFormat, testCounts } from "../tool.ts";

const RESULT = /^ *--- (PASS|FAIL|SKIP): (.+) \([\d.]+s\)$/;
const PACKAGE = /^(ok {2}|FAIL)\t(\S+)(.*)$/;
const LOGGED = /^ +([^\s:]+\.go):(\d+): ?(.*)$/;

/** A package's folder, from the nearest go.mod. */
function folderOf(name: string, from: string): string | undefined {
  const manifest = join(from, "go.mod");
  if (!existsSync(manifest)) {
    return dirname(from) === from ? undefined : folderOf(name, dirname(from));
  }
  const [, module = ""] = /^module\s+"?([^\s"]+)/m.exec(readFileSync(manifest, "utf8")) ?? [];
  return `${name}/`.startsWith(`${module}/`) ? join(from, name.slice(module.length)) : undefined;
}

export const goTest: OutputFormat = {
  onlyRunsTests: true,
  wakesOn: /^(?:=== RUN |--- FAIL: |(?:ok {2}|FAIL)\t\S)/,
  start(failures, cwd) {
    const ended = { PASS: 0, FAIL: 0, SKIP: 0 };
    // With -v a test's lines come before its result, otherwise after.
    const logs = new Map<string, Failures>();
    let running: string | undefined;
    let verbose = false;
    let cutShort = false;
    let packageStart = 0;
    let failedBefore = 0;

    function readResult(outcome: keyof typeof ended, test: string): void {
      const [logged] = logs.get(test)?.kept ?? [];
      logs.delete(test);
      running = undefined;
      ended[outcome] += 1;

      if (outcome !== "FAIL") {
        failures.close();
      } else {
        failures.open({
          test,
          file: logged?.file ?? undefined,
          line: logged?.line ?? 0,
          message: logged?.message,
        });
      }
    }

    function endPackage(name: string, failed: boolean, note: string): void {
      if (failed && ended.FAIL === failedBefore) {
        failures.add({
          message: `${name} ${note.includes("[") ? note.trim() : "failed outside any test"}`,
        });
        cutShort = true;
      }

      const found = failures.kept.slice(packageStart);
      const folder = found.length > 0 ? folderOf(name, cwd) : undefined;
      for (const failure of found) {
        if (folder && failure.file && !isAbsolute(failure.file)) {
          failure.file = join(folder, failure.file);
        }

        if (!failure.message && found.some(({ test }) => test?.startsWith(`${failure.test}/`))) {
          failure.message = "A subtest failed.";
        }

        // Two packages may each have a test of one name.
        failure.test &&= `${name} > ${failure.test}`;
      }

      packageStart = failures.kept.length;
      failedBefore = ended.FAIL;
      logs.clear();
      failures.close();
    }

    function logOf(test: string): Failures {
      const log = logs.get(test) ?? new Failures();
      if (log.seen === 0 && logs.size < 1000) logs.set(test, log).get(test)?.open({});
      return log;
    }

    function readDetail(text: string): void {
      const target = running === undefined ? failures : logOf(running);
      const [, file, line, message] = LOGGED.exec(text) ?? [];
      target.place(file, line);
      target.say(message ?? text);
    }

    return {
      line(text) {
        const result = RESULT.exec(text);
        const summary = PACKAGE.exec(text);
        if (result) {
          readResult(result[1] as keyof typeof ended, result[2] ?? "");
        } else if (summary) {
          endPackage(summary[2] ?? "", summary[1] === "FAIL", summary[3] ?? "");
        } else if (/^=== (?:RUN|CONT|NAME) /.test(text)) {
          verbose = true;
          running = text.slice(9).trim();
        } else if (text.startsWith("panic: ")) {
          if (!failures.current) failures.open({ test: running });
          failures.say(text);
          cutShort = true;
        } else if (text.startsWith("\t")) {
          const [, file, line] = /^\t(.+_test\.go):(\d+)/.exec(text) ?? [];
          failures.place(file, line);
        } else if (text.startsWith("    ")) {
          readDetail(text);
        }
      },
      finish() {
        // Without -v, tests that pass are not listed.
        const counts = verbose
          ? testCounts(ended.PASS, ended.FAIL, ended.SKIP)
          : { failed: ended.FAIL };
        return { ...counts, complete: !cutShort && failedBefore === ended.FAIL };
      },
    };
  },
};
