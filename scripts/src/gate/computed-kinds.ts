// The computed checks, by their key in the policy.
import type { Compute, ComputedKind, ComputedOptions, Measure } from "./computed-check.ts";
import type { PlannedCheck } from "./gate-plan.ts";
import {
  COMPUTED_KEYS,
  type ComputedInput,
  DEFAULT_COMPLEXITY,
  DEFAULT_COVERAGE,
  DEFAULT_MUTATION_SECONDS,
} from "./policy/quality-gates.schema.ts";

/** `ofChanges` has seen to it that there is a working tree. */
const inGit = <Options>(measure: Measure<Options>): Compute<Options> => measure as Compute<Options>;

const KINDS: { [K in keyof ComputedInput]: ComputedKind<ComputedInput[K]> } = {
  coverage: {
    describe: ({ report, changed = DEFAULT_COVERAGE, total }) =>
      `The tests must run ${changed}% of the changed lines, by ${[report].flat().join(" and ")}.${total ? ` The total may not fall below ${total === true ? "the base's" : `${total}%`}.` : ""}`,
    needs: ({ kind, source }) => kind === "test" || (kind === "other" && source === "policy"),
    readsOutput: true,
    despiteFailures: true,
    ofChanges: true,
    load: async () => inGit((await import("./measures/coverage.ts")).checkCoverage),
  },
  warnings: {
    describe: () => "No check may give a warning that it does not give on the base.",
    needs: () => true,
    readsOutput: true,
    despiteFailures: true,
    ofChanges: true,
    load: async () => inGit((await import("./measures/warnings.ts")).checkWarnings),
  },
  mutation: {
    describe: ({ seconds = DEFAULT_MUTATION_SECONDS }) =>
      `For up to ${seconds} s, added lines are altered on a scratch copy to see if the tests notice.`,
    needs: ({ kind }) => kind === "test",
    ofChanges: true,
    isAdvisory: true,
    load: async () => inGit((await import("./measures/mutation.ts")).checkMutation),
  },
  complexity: {
    describe: ({ max = DEFAULT_COMPLEXITY }) =>
      `No new function may have a complexity above ${max}, and none above it may grow.`,
    needs: () => false,
    ofChanges: true,
    load: async () => inGit((await import("./measures/complexity.ts")).checkComplexity),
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
  (KINDS as Record<string, unknown>)[key] as ComputedKind<ComputedOptions> | undefined;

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
