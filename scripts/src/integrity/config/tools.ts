/** What a setting's value means, which decides what counts as loosening it. */
export type SettingKind =
  /** Stricter when on, such as `strict`. */
  | "strict-flag"
  /** Looser when on, such as `skipLibCheck`. */
  | "lax-flag"
  /** A list of what is left unchecked. */
  | "exclusions"
  /** A list of the paths that are checked. */
  | "scope"
  /** A list of the rules or presets that are on. */
  | "enabled"
  /** A minimum, such as a coverage threshold. */
  | "floor"
  /** A maximum, such as a number of retries. */
  | "ceiling"
  /** A rule's level, from `off` to `error`. */
  | "severity"
  /** Command-line flags. */
  | "arguments";

export interface ConfigTool {
  name: string;
  /** Matches the base names of the files that configure only this tool. */
  ownFiles?: RegExp;
  /** The start of its settings' paths in package.json, pyproject.toml, setup.cfg or tox.ini. */
  section?: RegExp;
  /**
   * Each pattern matches the end of a setting's path. The matched text is the setting's name, which
   * is the same in whichever file it is written.
   */
  settings: Partial<Record<SettingKind, RegExp>>;
}

export const SHARED_FILES = /^(?:package\.json|pyproject\.toml|setup\.cfg|tox\.ini)$/;

const ending = (keys: string): RegExp => new RegExp(`(?<=^| > )(?:${keys})$`);
const COVERAGE = "(?:[^>]+ > )?(?:lines|branches|functions|statements)";

export const CONFIG_TOOLS: readonly ConfigTool[] = [
  {
    name: "TypeScript",
    ownFiles: /^[tj]sconfig.*\.json$/,
    settings: {
      "strict-flag": ending(
        "strict\\w*|alwaysStrict|checkJs|no(?:Implicit|Unused|Unchecked|Fallthrough|PropertyAccess)\\w+|exactOptionalPropertyTypes|useUnknownInCatchVariables",
      ),
      "lax-flag": ending(
        "noCheck|skipLibCheck|allowUnreachableCode|allowUnusedLabels|suppress\\w+|noStrictGenericChecks",
      ),
      exclusions: /^exclude$/,
      scope: /^(?:include|files)$/,
    },
  },
  {
    name: "ESLint",
    ownFiles: /^(?:eslint\.config\.[cm]?[jt]s|\.eslintrc(?:\.\w+)?|\.eslintignore)$/,
    section: /^eslint(?:Config|Ignore)\b/,
    settings: {
      severity: /(?<=(?:^| > )rules > )[^>]+$/,
      exclusions: ending("ignores|ignorePatterns|excludedFiles|eslintIgnore"),
      enabled: ending("extends"),
    },
  },
  {
    name: "Biome",
    ownFiles: /^biome\.jsonc?$/,
    settings: {
      "strict-flag": ending("linter > enabled|(?:\\w+ > )recommended"),
      severity: /(?<=rules > )\w+(?: > \w+)?(?=(?: > level)?$)/,
      exclusions: ending("(?:files|linter) > ignore"),
      scope: /^(?:files|linter) > includes?$/,
    },
  },
  {
    name: "the test runner",
    ownFiles:
      /^(?:(?:vitest|vite|jest|playwright)\.config\.\w+|\.mocharc\.\w+|\.(?:nyc|c8)rc(?:\.\w+)?)$/,
    section: /^(?:jest|mocha|nyc|c8) > /,
    settings: {
      "strict-flag": ending(
        "check-coverage|collectCoverage|coverage > enabled|typecheck > enabled|forbidOnly|forbid-only",
      ),
      "lax-flag": ending("passWithNoTests|dangerouslyIgnoreUnhandledErrors|allowOnly"),
      exclusions: ending(
        "(?:test|coverage|nyc|c8) > exclude|(?:test|coverage)PathIgnorePatterns|testIgnore|testNamePattern|grep|grepInvert|^(?:exclude|ignore)",
      ),
      scope: ending(
        "(?:test|coverage) > include|testMatch|testRegex|roots|collectCoverageFrom|spec",
      ),
      floor: ending(COVERAGE),
      ceiling: ending("retry|retries"),
    },
  },
  {
    name: "pytest",
    ownFiles: /^\.?pytest\.(?:ini|toml)$/,
    section: /^(?:tool > |tool:)?pytest > /,
    settings: {
      "strict-flag": ending("xfail_strict|strict\\w*"),
      exclusions: ending("norecursedirs"),
      scope: ending("testpaths|python_(?:files|classes|functions)"),
      arguments: ending("addopts"),
    },
  },
  {
    name: "coverage.py",
    ownFiles: /^\.coveragerc$/,
    section: /^(?:tool > coverage > |coverage:)/,
    settings: {
      "strict-flag": ending("branch"),
      exclusions: ending("omit|exclude_(?:lines|also)"),
      floor: ending("fail_under"),
    },
  },
  {
    name: "mypy",
    ownFiles: /^\.?mypy\.ini$/,
    section: /^(?:tool > )?mypy\b/,
    settings: {
      "strict-flag": ending(
        "strict\\w*|disallow_\\w+|warn_\\w+|check_untyped_defs|no_implicit_\\w+",
      ),
      "lax-flag": ending("ignore_errors|ignore_missing_imports|allow_\\w+|implicit_optional"),
      exclusions: ending("exclude|disable_error_code"),
      scope: ending("files|packages"),
      enabled: ending("enable_error_code"),
    },
  },
  {
    name: "the Python linter",
    ownFiles: /^(?:\.?ruff\.toml|\.flake8)$/,
    section: /^(?:tool > ruff|flake8) > (?!format)/,
    settings: {
      exclusions: /(?:ignore|exclude|per-file-ignores(?: > .+)?)$/,
      enabled: /select$/,
      ceiling: ending("max-complexity"),
    },
  },
  {
    name: "golangci-lint",
    ownFiles: /^\.golangci\.\w+$/,
    settings: {
      "strict-flag": ending("run > tests|linters > enable-all"),
      "lax-flag": ending("issues > new|linters > disable-all"),
      exclusions: ending(
        "disable|skip-(?:dirs|files)|exclude(?:-dirs|-files)?|paths|(?:exclude-rules|rules) > (?:linters|path|text)|new-from-rev",
      ),
      enabled: ending("linters > enable"),
      floor: ending("issues-exit-code"),
    },
  },
  {
    name: "Cargo",
    ownFiles: /^(?:Cargo|\.?clippy)\.toml$/,
    settings: {
      "strict-flag": ending("(?:lib|bin|test) > (?:test|doctest)|autotests|lints > workspace"),
      "lax-flag": ending("allow-[\\w-]+"),
      severity: /(?<=lints > )\w+ > [\w-]+(?=(?: > level)?$)/,
      ceiling: ending("[\\w-]+-threshold"),
    },
  },
];
