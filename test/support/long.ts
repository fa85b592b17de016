import { test } from "vitest";

/** Set by `npm run test:all`. */
export const RUNS_LONG_TESTS = Boolean(process.env.WAVEGATE_LONG_TESTS);

/**
 * For a test that holds whole sessions, each of which costs seconds, and that `npm test` can do
 * without.
 */
export const longTest = test.runIf(RUNS_LONG_TESTS);
