// What a tool call or a script is for, judged by its name and arguments.
import { join } from "node:path";
import { fileStamp } from "../../store/file-stamp.ts";
import { projectFiles } from "../detect/project-files.ts";
import type { Reach, ToolRun } from "./reach.ts";

export type Purpose = "typecheck" | "test" | "lint" | "format" | "build";

const LARGEST_SCRIPT = 256 * 1024;

/** Matched against the tool and its arguments. The first match decides. */
const TOOLS: [RegExp, Purpose][] = [
  [/^((vue-)?tsc|tsgo)\b/, "typecheck"],
  [/^(mypy|pyright|basedpyright|svelte-check|(flow|ty|astro|cargo) check|srb tc)\b/, "typecheck"],
  [
    /^(vitest|jest|_?mocha|ava|tape?|uvu|jasmine|karma|borp|py\.?test|unittest|rspec|ctest)( |$)/,
    "test",
  ],
  [
    /^(node|tsx) (.* )?--test( |$)|^(python[\d.]* \S*manage\.py|playwright|cargo nextest) (test|run)\b/,
    "test",
  ],
  [
    /^(bun|deno|go|cargo|dotnet|dart|flutter|ng|react-scripts|craco|react-app-rewired) test\b/,
    "test",
  ],
  [
    /^(prettier|oxfmt|dprint|black|isort|gofmt|(biome|ruff) format|(cargo|go|deno) fmt)( |$)/,
    "format",
  ],
  [
    /^(eslint|oxlint|xo|standard|stylelint|biome|ruff|flake8|pylint|rubocop|knip|publint)( |$)/,
    "lint",
  ],
  [
    /^(golangci-lint|staticcheck|shellcheck|markdownlint\S*|go vet|cargo clippy|(next|ng|deno) lint)( |$)/,
    "lint",
  ],
  [
    /^(tsup|tsdown|tshy|unbuild|rollup|webpack|esbuild|babel|swc|microbundle|pkgroll|bunchee|ncc)( |$)/,
    "build",
  ],
  [
    /^(vite|next|nuxt|astro|ng|nest|parcel|preconstruct|react-scripts|go|cargo|bun|prisma) (build|generate)\b/,
    "build",
  ],
];

/** Matched against the name of a script, a Make target or a script file. */
const NAMES: [RegExp, Purpose][] = [
  [/^(pre)?(build|compile|bundle|codegen|gen(erate)?|prepare)\b/, "build"],
  [/\b(fmt|format(ting)?|prettier)\b/, "format"],
  [/\b(type-?check|check-?types|types?|typings?|tsc|mypy)\b/, "typecheck"],
  [/\b(\w*lint|knip|vet|clippy|style)\b/, "lint"],
  [/\b(tests?|spec|unit|coverage|cov|integration|e2e|check|verify|validate|ci)\b/, "test"],
];

/** Options that change what is printed or reported, and not the verdict. */
const COSMETIC =
  /^(-[vq]+|-r[a-zA-Z]|--(verbose|quiet|silent|(no-)?colou?r|pretty|locked|frozen|no-fail-fast|ci|run|cache|coverage|runInBand|(output-)?format|reporters?|outputFile\S*|junit-?xml|cov-report|durations|tb|watch(All)?|output-on-failure)(=.*)?|-(cover\w*|count|timeout)=.*|-cover|--)$/;

export const lineOf = ({ tool, args }: ToolRun): string => [tool, ...args].join(" ");

export function purposeOfName(name: string): Purpose | undefined {
  const words = name.replaceAll("_", "-");
  return NAMES.find(([pattern]) => pattern.test(words))?.[1];
}

export function purposeOfCall(call: ToolRun): Purpose | undefined {
  const line = lineOf(call);
  return TOOLS.find(([pattern]) => pattern.test(line))?.[1];
}

/** The project's own file that a call runs, as in `node scripts/build.js` or `./test.sh`. */
export function scriptFileOf({ tool, program, args }: ToolRun): string | undefined {
  if (/^(node|tsx|ts-node|bun|(ba|z)?sh|python[\d.]*|ruby)$/.test(tool)) {
    return args.find((arg) => /^[^-].*\.([cm]?[jt]s|sh|py|rb)$/.test(arg));
  }
  return /^(?!.*node_modules)[\w.].*\//.test(program) ? program : undefined;
}

/** The text of the script files that these calls run. A large file is a program, and left out. */
export function scriptTexts(calls: readonly ToolRun[]): string[] {
  return calls.flatMap((call) => {
    const file = scriptFileOf(call);
    const size = file && Number.parseInt(fileStamp(join(call.cwd, file)), 10);
    return file && size && size < LARGEST_SCRIPT ? projectFiles(call.cwd).text(file) : [];
  });
}

/** Equal for two calls that do the same work. */
export function workOf({ tool, args, cwd }: ToolRun): string {
  const isVitestMode = (arg: string): boolean => tool === "vitest" && /^(run|watch)$/.test(arg);
  const kept = args.filter((arg) => !COSMETIC.test(arg) && !isVitestMode(arg) && arg !== ".");
  return [cwd, tool, ...kept].join(" ");
}

/** Whether `host` does all the work of `guest`. A compiler that emits also checks the types. */
export function doesWorkOf(host: readonly ToolRun[], guest: readonly ToolRun[]): boolean {
  const plain = (call: ToolRun): string =>
    workOf(call).replace(/(?<= (?:vue-)?tsc) (--noEmit|-b|--build)$/, "");
  const done = new Set([...host.map(workOf), ...host.map(plain)]);
  const isDone = (work: string): boolean =>
    done.has(work) || done.has(work.replace(" --noEmit", ""));
  return guest.length > 0 && guest.map(workOf).every(isDone);
}

/** Whether a call writes or removes build output, which another check may be reading. */
function writesOutput(call: ToolRun): boolean {
  const line = lineOf(call);
  if (/^((vue-)?tsc|tsgo)$/.test(call.tool)) return !/ --noEmit\b/i.test(line);
  if (/^(go|cargo)$/.test(call.tool)) return false;
  return (
    purposeOfCall(call) === "build" ||
    /^(rm|rimraf|del|shx|mkdir|cp|cpy|mv|cmake)$/.test(call.tool) ||
    / --out-?dir\b/i.test(line) ||
    /(build|compile|bundle|generate)[^/]*$/.test(scriptFileOf(call) ?? "")
  );
}

/** The folders in which a command builds. */
export function foldersBuilt({ calls, scripts }: Reach): string[] {
  const building = scripts.filter(({ name }) => purposeOfName(name) === "build");
  return [
    ...new Set([
      ...calls.filter(writesOutput).map(({ cwd }) => cwd),
      ...building.map(({ folder }) => folder),
    ]),
  ];
}

/** Whether a call is told to repair what it finds. */
export function fixesFiles(call: ToolRun): boolean {
  const line = lineOf(call);
  if (/ --(fix|write|apply|autocorrect|update-?snapshots?)(-unsafe|-all)?( |$)/i.test(line))
    return true;
  if (
    /^(prettier|gofmt|goimports) (.* )?-\w?w\b|^(jest|vitest) (.* )?-u\b|^rubocop (.* )?-[aA]\b/.test(
      line,
    )
  ) {
    return true;
  }
  const writesByDefault = /^(black|isort|oxfmt|ruff format|(cargo|go|deno|dprint) fmt)( |$)/;
  return writesByDefault.test(line) && !/ --(check|diff|list-different)/.test(line);
}
