import type { ParsedOutput } from "../types.ts";
import type { Narrowed } from "./narrow-command.ts";

const NOTHING_RELATED = /^No test(s| files) found/m;
/** Gradle, Gradle for Android, Cargo and Go fail for a selection that is not theirs. */
const REFUSED =
  /No tests found for given includes|Unknown command-line option '--tests'|^error: no test target named|build constraints exclude all Go files|^no Go files in |does not contain package/m;
/** dotnet and Maven pass where a filter matches nothing. */
const PASSED_IDLE = /^No test matches the given testcase filter|^\[INFO\] BUILD SUCCESS/m;

/** Whether a narrowed run missed the tests that it was meant for, so that its exit code says nothing about them. */
export function foundNoTests(
  { mapped }: Narrowed,
  passed: boolean,
  tail: string,
  reading: ParsedOutput,
): boolean {
  if (mapped && NOTHING_RELATED.test(tail)) return true;
  if (passed) return !reading.total && PASSED_IDLE.test(tail);
  // A test that did run and failed may lie outside the whole suite.
  return !reading.failed && REFUSED.test(tail);
}
