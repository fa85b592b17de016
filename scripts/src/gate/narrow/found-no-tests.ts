import type { ParsedOutput } from "../types.ts";
import type { Narrowed } from "./narrow-command.ts";

/** Jest's "No tests found" and Vitest's "No test files found". */
const NO_RELATED_TESTS = /^No test(s| files) found/m;
/** Gradle, Gradle for Android, Cargo and Go fail if the selection is not one that they can run. */
const SELECTION_REJECTED =
  /No tests found for given includes|Unknown command-line option '--tests'|^error: no test target named|build constraints exclude all Go files|^no Go files in |does not contain package/m;
/** dotnet and Maven pass where a filter matches nothing. */
const PASSED_WITHOUT_TESTS = /^No test matches the given testcase filter|^\[INFO\] BUILD SUCCESS/m;

/**
 * Whether a narrowed run missed the tests that it was meant for, so that its exit code says nothing
 * about them.
 */
export function foundNoTests(
  { mapped }: Narrowed,
  passed: boolean,
  tail: string,
  output: ParsedOutput,
): boolean {
  if (mapped && NO_RELATED_TESTS.test(tail)) return true;
  if (passed) return !output.total && PASSED_WITHOUT_TESTS.test(tail);
  // If a test did run and fail, keep this result: the whole suite may not include that test.
  return !output.failed && SELECTION_REJECTED.test(tail);
}
