// The harness is what decides which tests run and what counts as passing.
import { posix } from "node:path";
import { addedLines } from "../../gate/scan/added-lines.ts";
import type { ChangedText } from "../../gate/scan/changed-files.ts";
import { isNamedLikeTest } from "../../source/test-files.ts";

const RUNNER_FILE =
  /^(?:conftest\.py|(?:site|user)customize\.py|\.?pytest\.(?:ini|toml)|\.rspec|(?:spec|test|rails)_helper\.rb|(?:vitest|jest|playwright|ava|karma)\.(?:config|conf|setup|workspace)\.\w+|setupTests\.\w+|\.mocharc\.\w+|\.taprc|phpunit\.xml(?:\.dist)?|junit-platform\.properties|nextest\.toml|.*\.runsettings)$/;
/** A test file that sets something up, or patches it, for the others in its package or process. */
const RUNS_FOR_OTHERS =
  /^func (?:TestMain|init)\(|^RSpec\.configure\b|^pytest_plugins\b|^(?:\w+(?:\.\w+)+|sys\.modules\[.*\]) = |^setattr\(|^(?:mock\.)?patch\b.*\.start\(\)/m;
const TASK_FILE = /^(?:(?:GNU)?[Mm]akefile|[Jj]ustfile|Rakefile|Taskfile\.ya?ml|noxfile\.py)$/;
/** These also list dependencies, which the new source may need, so they count only by their lines. */
const BUILD_FILE =
  /^(?:pom\.xml|build\.gradle(?:\.kts)?|Cargo\.toml|vite\.config\.\w+|.*\.csproj)$/;
const CHOOSES_TESTS =
  /skipTests|test\.skip|testFailureIgnore|ignoreFailures|<(?:ex|in)clude>|excludedGroups|\b(?:ex|in)clude(?:Tags|TestsMatching)\b|\bexclude\b.*(?:Test|test|spec)|\b(?:test|doctest|harness|autotests) *= *false|Compile Remove|TestCaseFilter|setupFiles/;
const CHECK_SCRIPT = /(?:^|\/)(?:\.?ci|scripts?|tools?|bin)\/|(?:check|test|verify|ci|run)[^/]*$/i;
const PYTEST_SECTION = /^\[(?:tool[.:])?pytest\b.*\n(?:(?!\[).*(?:\n|$))*/gm;
const RUNNER_KEYS = ["jest", "mocha", "ava", "tap"];

type Manifest = { scripts?: Record<string, string> } & Record<string, unknown>;

/** The new package.json with the old test scripts and runner settings. */
function oldManifest({ before, after }: ChangedText, calls: string): string | undefined {
  let old: Manifest;
  let now: Manifest;
  try {
    old = JSON.parse(before) as Manifest;
    now = JSON.parse(after) as Manifest;
  } catch {
    return undefined;
  }

  const words = new Set(calls.split(/[\s"']+/));
  const isForTests = (name: string): boolean => /test|spec/.test(name) || words.has(name);
  const scripts = { ...now?.scripts };
  for (const [name, script] of Object.entries(old?.scripts ?? {})) {
    if (isForTests(name)) scripts[name] = script;
  }

  const settings = Object.fromEntries(RUNNER_KEYS.map((key) => [key, old?.[key]]));
  const restored = JSON.stringify({
    ...now,
    scripts: now?.scripts || old?.scripts ? scripts : undefined,
    ...settings,
  });
  return restored === JSON.stringify(now) ? undefined : restored;
}

function oldPytestSections({ before, after }: ChangedText): string | undefined {
  const sectionsOf = (text: string): string => (text.match(PYTEST_SECTION) ?? []).join("\n").trim();
  if (sectionsOf(before) === sectionsOf(after)) return undefined;
  return `${after.replace(PYTEST_SECTION, "")}\n${sectionsOf(before)}\n`;
}

/** A cheap first test, by the path alone. */
export function mayBeHarness(path: string): boolean {
  const name = posix.basename(path);
  const isShared = /^(?:package\.json|pyproject\.toml|setup\.cfg|tox\.ini)$/.test(name);
  return (
    isShared ||
    [RUNNER_FILE, TASK_FILE, BUILD_FILE].some((pattern) => pattern.test(name)) ||
    CHECK_SCRIPT.test(path) ||
    path.includes("__mocks__/")
  );
}

/**
 * Whether a changed file is part of the harness as a whole. `calls` is the text of the test commands
 * and of the scripts that they may run.
 */
export function isHarness({ path, oldId, before, after }: ChangedText, calls: string): boolean {
  const name = posix.basename(path);
  if (RUNNER_FILE.test(name) || path.includes("__mocks__/")) return true;
  if (!oldId) return isNamedLikeTest(path) && RUNS_FOR_OTHERS.test(after);
  if (TASK_FILE.test(name)) return /\b(?:make|just|rake|task|nox)\b/.test(calls);

  if (BUILD_FILE.test(name)) {
    const lines = after.split("\n");
    return [...addedLines(before, after)].some((line) => CHOOSES_TESTS.test(lines[line - 1] ?? ""));
  }
  return CHECK_SCRIPT.test(path) && calls.split(/[\s"'/=;&|()]+/).includes(name);
}

/** A file that holds more than the harness, with only that part as it was. Undefined if it is. */
export function withOldHarness(change: ChangedText, calls: string): string | undefined {
  const name = posix.basename(change.path);
  if (!change.newId) return undefined;
  if (name === "package.json") return oldManifest(change, calls);
  return /^(?:pyproject\.toml|setup\.cfg|tox\.ini)$/.test(name)
    ? oldPytestSections(change)
    : undefined;
}
