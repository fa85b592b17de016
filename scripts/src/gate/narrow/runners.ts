import { posix } from "node:path";
import { OTHER_PACKAGE } from "../command/package-script.ts";
import { type ShellStep, type StepWord, toolName } from "../command/steps.ts";
import { affectedPackages, packageOf } from "./go-packages.ts";
import { gradleTasks } from "./gradle-tasks.ts";
import { indirectTests } from "./indirect-tests.ts";
import { testClasses } from "./test-classes.ts";

/**
 * Words to put into a runner's call. They replace the word `at`, or follow it if `keep` is set.
 * Without `at`, they go at the end.
 */
export interface Edit {
  words: string[];
  at?: StepWord;
  keep?: boolean;
}

export interface RunnerCall {
  /** The word that names the runner. */
  word: StepWord;
  args: StepWord[];
  cwd: string;
}

export interface TestRunner {
  /** The files that are written in its language. */
  language: RegExp;
  /** Runs these test files. */
  tests(files: string[], call: RunnerCall): Edit | undefined;
  /** Runs the tests that these files, of any kind, could affect. */
  related?(files: string[], call: RunnerCall): Edit | undefined | Promise<Edit | undefined>;
}

/** Keeps a name that starts with `-` or `@` from being read as an option or an argument file. */
const asPaths = (files: string[]): string[] =>
  files.map((file) => (/^[-@]/.test(file) ? `./${file}` : file));
const stems = (files: string[]): string[] => files.map((file) => posix.parse(file).name);
const findArgument = ({ args }: RunnerCall, pattern: RegExp): StepWord | undefined =>
  args.find(({ value }) => pattern.test(value));

/** Options whose value is optional. They would take a file that follows them as that value. */
const OPTIONAL_VALUE = /^(-u|--(silent|update|changed|cov|debug|profile|parallel|shuffle))$/;

/** Adds words at the end of the call, but before any trailing `OPTIONAL_VALUE` options. */
function asArguments(words: string[], { word, args }: RunnerCall): Edit {
  const last = args.findLastIndex(({ value }) => !OPTIONAL_VALUE.test(value));
  return last === args.length - 1 ? { words } : { words, at: args[last] ?? word, keep: true };
}

const byPath = (language: RegExp): TestRunner => ({
  language,
  tests: (files, call) => asArguments(asPaths(files), call),
});

const JAVASCRIPT = /\.([cm]?[jt]sx?|vue|svelte)$/;
const JVM = /\.(java|kt|groovy|scala)$/;

/** For a program that we do not know: it accepts any file, as an argument at the end. */
export const UNKNOWN_RUNNER: TestRunner = {
  language: /(?:)/,
  tests: (files) => ({ words: asPaths(files) }),
};

const withIndirectTests = async (files: string[], { cwd }: RunnerCall): Promise<string[]> =>
  asPaths([...files, ...(await indirectTests(cwd, files, JAVASCRIPT))]);

const vitest: TestRunner = {
  ...byPath(JAVASCRIPT),
  async related(files, call) {
    const words = ["related", ...(await withIndirectTests(files, call))];
    if (!findArgument(call, /^--run$/)) words.push("--run");

    const mode = findArgument(call, /^(run|watch|dev)$/);
    const next = call.args[mode ? call.args.indexOf(mode) + 1 : 0];
    const hasFilter = /^[^-]/.test(next?.value ?? "");
    // `related` takes no filter, so it would run tests that the command leaves out.
    if (hasFilter) return undefined;

    return mode ? { words, at: mode } : { words, at: call.word, keep: true };
  },
};

const jest: TestRunner = {
  language: JAVASCRIPT,
  // Plain arguments would be regular expressions, and `(auth)` would match nothing.
  tests: (files) => ({ words: ["--runTestsByPath", ...asPaths(files)] }),
  related: async (files, call) => ({
    words: ["--findRelatedTests", ...(await withIndirectTests(files, call))],
  }),
};

const django: TestRunner = {
  language: /\.py$/,
  tests(files, call) {
    const modules = files.map((file) => file.replace(/\.py$/, "").replaceAll("/", "."));
    return asArguments(modules, call);
  },
};

const unittest: TestRunner = {
  language: /\.py$/,
  tests(files, call) {
    if (!findArgument(call, /^discover$/)) return { words: asPaths(files) };
    // Discovery takes no files, only one pattern of names.
    return files.length === 1
      ? { words: ["-p", ...files.map((file) => posix.basename(file))] }
      : undefined;
  },
};

const go: TestRunner = {
  language: /\.go$/,
  tests: (files, call) => ({
    words: [...new Set(files.map(packageOf))],
    at: findArgument(call, /^\.\/\.\.\.$/),
  }),
  async related(files, call) {
    const indirect = await indirectTests(call.cwd, files, /_test\.go$/);
    const words = await affectedPackages(call.cwd, [...files, ...indirect]);
    return words && { words, at: findArgument(call, /^\.\/\.\.\.$/) };
  },
};

const cargo: TestRunner = {
  language: /\.rs$/,
  tests(files, call) {
    if (!files.every((file) => /(^|\/)tests\/[^/]+\.rs$/.test(file))) return undefined;
    return {
      words: stems(files).flatMap((stem) => ["--test", stem]),
      at: findArgument(call, /^(test|run)$/),
      keep: true,
    };
  },
};

const maven: TestRunner = {
  language: JVM,
  tests(files, { cwd }) {
    const classes = testClasses(files, cwd);
    if (!classes) return undefined;

    // In a build of several modules, most have none of these tests.
    return { words: [`-Dtest=${classes.join(",")}`, "-Dsurefire.failIfNoSpecifiedTests=false"] };
  },
};

const gradle: TestRunner = {
  language: JVM,
  tests: (files, call) => {
    const at = findArgument(call, /(^|:)test\w*$/);
    const words = at && gradleTasks(at.value, files, call.cwd);
    return words && { words, at };
  },
};

const dotnet: TestRunner = {
  language: /\.(cs|fs|vb)$/,
  tests(files, { cwd }) {
    const filters = testClasses(files, cwd)?.map((name) => `FullyQualifiedName~${name}`);
    return filters && { words: ["--filter", filters.join("|")] };
  },
};

const bun: TestRunner = {
  language: JAVASCRIPT,
  // Without a leading `./`, Bun treats a path as a filter on the files that it finds itself.
  tests(files, call) {
    const paths = files.map((file) => `./${file}`);
    return asArguments(paths, call);
  },
};

const rake: TestRunner = {
  language: /\.rb$/,
  tests(files) {
    // Rake would read an argument as a task, so the files go in TEST, which holds one glob.
    if (files.some((file) => /[,*?[\]{}\\]/.test(file))) return undefined;

    const glob = files.length > 1 ? `{${files.join(",")}}` : files[0];
    return { words: [`TEST=${glob}`] };
  },
};

/** A program that does more than run tests also lists the argument that makes it a test runner. */
const RUNNERS: [program: RegExp, runner: TestRunner, argument?: RegExp][] = [
  [/^vitest$/, vitest],
  [/^jest$/, jest],
  [/^(_?mocha|ava|tap|jasmine)$/, byPath(JAVASCRIPT)],
  [/^(node|tsx)$/, byPath(JAVASCRIPT), /^--test$/],
  [/^bun$/, bun, /^test$/],
  [/^deno$/, byPath(JAVASCRIPT), /^test$/],
  [/^py\.?test$/, byPath(/\.py$/)],
  [/^(manage\.py|django-admin)$/, django, /^test$/],
  [/^unittest$/, unittest],
  [/^rspec$/, byPath(/\.rb$/)],
  [/^rails$/, byPath(/\.rb$/), /^test$/],
  [/^rake$/, rake, /^test$/],
  [/^(flutter|dart)$/, byPath(/\.dart$/), /^test$/],
  [/^go$/, go, /^test$/],
  [/^cargo$/, cargo, /^(test|nextest)$/],
  [/^mvnw?$/, maven],
  [/^gradlew?$/, gradle],
  [/^dotnet$/, dotnet, /^test$/],
];
const LAUNCHER =
  /^(npx|npm|pnpm|yarn|bunx?|node|(cross-|dot)?env|uv|poetry|pipenv|python[\d.]*|bundle)$/;

/** The test runner that a step starts, itself or through a launcher such as `npx` or `uv run`. */
export function runnerIn({
  program,
  args,
  cwd,
}: ShellStep): { runner: TestRunner; call: RunnerCall } | undefined {
  const words = [program, ...args];
  for (const [at, word] of words.entries()) {
    const call = { word, args: words.slice(at + 1), cwd };
    const known = RUNNERS.find(
      ([name, , needed]) => name.test(toolName(word)) && (!needed || findArgument(call, needed)),
    );
    if (known) return { runner: known[1], call };
    if (!LAUNCHER.test(toolName(program)) || OTHER_PACKAGE.test(word.value)) break;
  }
  return undefined;
}
