import { existsSync, readFileSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import type { Diagnostic } from "../../types.ts";
import { FailureCollector } from "../failure-collector.ts";
import { type OutputFormat, testCounts } from "../tool.ts";

// "--- FAIL: TestTotal (0.00s)"
const RESULT = /^ *--- (PASS|FAIL|SKIP): (.+) \([\d.]+s\)$/;
// "FAIL<tab>example.com/shop/cart<tab>0.003s", or "... [build failed]"
const PACKAGE = /^(ok {2}|FAIL)\t(\S+)(.*)$/;
// "    cart_test.go:8: got 2, want 1"
const LOGGED = /^ +([^\s:]+\.go):(\d+): ?(.*)$/;
const MOST_OPEN_LOGS = 1000;

/** A package's folder, from the nearest go.mod. */
function folderOf(name: string, from: string): string | undefined {
  const manifest = join(from, "go.mod");
  if (!existsSync(manifest)) {
    return dirname(from) === from ? undefined : folderOf(name, dirname(from));
  }
  const [, module = ""] = /^module\s+"?([^\s"]+)/m.exec(readFileSync(manifest, "utf8")) ?? [];
  return `${name}/`.startsWith(`${module}/`) ? join(from, name.slice(module.length)) : undefined;
}

/** Fills in what is known only once Go names the package, which it does after the failures. */
function completeFailures(found: Diagnostic[], packageName: string, cwd: string): void {
  const folder = found.length > 0 ? folderOf(packageName, cwd) : undefined;

  for (const failure of found) {
    if (folder && failure.file && !isAbsolute(failure.file)) {
      failure.file = join(folder, failure.file);
    }

    if (!failure.message && found.some(({ test }) => test?.startsWith(`${failure.test}/`))) {
      failure.message = "A subtest failed.";
    }

    // Two packages may each have a test of the same name.
    failure.test &&= `${packageName} > ${failure.test}`;
  }
}

export const goTest: OutputFormat = {
  onlyRunsTests: true,
  firstLine: /^(?:=== RUN |--- FAIL: |(?:ok {2}|FAIL)\t\S)/,
  start(failures, cwd) {
    const ended = { PASS: 0, FAIL: 0, SKIP: 0 };
    // With -v, a test's output comes before its result, so it is held here. Otherwise it follows.
    const logs = new Map<string, FailureCollector>();
    let running: string | undefined;
    let verbose = false;
    let stoppedEarly = false;
    // Where the current package begins in `failures.kept`, and the failed tests before it.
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
        const reason = note.includes("[") ? note.trim() : "failed outside any test";
        failures.add({ message: `${name} ${reason}` });
        stoppedEarly = true;
      }

      completeFailures(failures.kept.slice(packageStart), name, cwd);

      packageStart = failures.kept.length;
      failedBefore = ended.FAIL;
      logs.clear();
      failures.close();
    }

    function logOf(test: string): FailureCollector {
      const log = logs.get(test) ?? new FailureCollector();
      if (log.seen === 0 && logs.size < MOST_OPEN_LOGS) {
        log.open({});
        logs.set(test, log);
      }
      return log;
    }

    function readDetail(text: string): void {
      const target = running === undefined ? failures : logOf(running);
      const [, file, line, message] = LOGGED.exec(text) ?? [];
      target.offerLocation(file, line);
      target.appendMessage(message ?? text);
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
          running = text.slice("=== NAME ".length).trim();
        } else if (text.startsWith("panic: ")) {
          if (!failures.current) failures.open({ test: running });
          failures.appendMessage(text);
          stoppedEarly = true;
        } else if (text.startsWith("\t")) {
          // A frame of a panic's stack trace
          const [, file, line] = /^\t(.+_test\.go):(\d+)/.exec(text) ?? [];
          failures.offerLocation(file, line);
        } else if (text.startsWith("    ")) {
          readDetail(text);
        }
      },
      finish() {
        // Without -v, tests that pass are not listed.
        const counts = verbose
          ? testCounts(ended.PASS, ended.FAIL, ended.SKIP)
          : { failed: ended.FAIL };
        return { ...counts, complete: !stoppedEarly && failedBefore === ended.FAIL };
      },
    };
  },
};
