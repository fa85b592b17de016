// The computed checks, by their key in the policy.
import type { ComputedKind, ComputedOptions } from "./computed-check.ts";
import type { PlannedCheck } from "./gate-plan.ts";
import {
  COMPUTED_KEYS,
  type ComputedInput,
  DEFAULT_COMPLEXITY,
} from "./policy/quality-gates.schema.ts";

const KINDS: { [K in keyof ComputedInput]: ComputedKind<ComputedInput[K]> } = {
  complexity: {
    describe: ({ max = DEFAULT_COMPLEXITY }) =>
      `No new function may have a complexity above ${max}, and none above it may grow.`,
    needs: () => false,
    ofChanges: true,
    load: async () => (await import("./measures/complexity.ts")).checkComplexity,
  },
  screens: {
    describe: ({ pages = {} }) =>
      `These pages must load without errors and match their baselines: ${Object.keys(pages).join(", ")}.`,
    needs: ({ name }) => name === "build",
    readsOutput: true,
    load: async () => (await import("./screens/check-screens.ts")).checkScreens,
  },
};

/** Undefined for a key that only a later release knows. */
export const computedKind = (key: string): ComputedKind<ComputedOptions> | undefined =>
  (KINDS as Record<string, ComputedKind<ComputedOptions>>)[key];

/** The checks that a policy's keys switch on, given the commands that are planned. */
export function planComputed(
  given: Partial<ComputedInput>,
  commands: readonly PlannedCheck[],
  timeoutSeconds: number,
): PlannedCheck[] {
  return COMPUTED_KEYS.flatMap((key) => {
    const options: ComputedOptions | undefined = given[key];
    const kind = computedKind(key);
    if (!options || !kind) return [];

    const needed = commands.filter((check) => check.command !== null && kind.needs(check));
    return {
      // The command that writes the coverage report is likely to be called "coverage" too.
      name: commands.some(({ name }) => name === key) ? `${key}-measure` : key,
      kind: "other",
      command: null,
      computed: { key, options },
      source: "policy",
      why: kind.describe(options),
      note: null,
      required: options.required ?? (kind.isAdvisory ? false : null),
      cwd: ".",
      awaits: null,
      paths: [],
      needs: options.needs ?? needed.map(({ name }) => name),
      timeoutSeconds,
      results: null,
    };
  });
}
