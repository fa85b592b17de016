import type { ProjectFiles, Stack } from "./project-files.ts";
import {
  hasPythonTests,
  hasSourceLayout,
  PYTHON,
  pytestCommand,
  unittestCommand,
} from "./python-tests.ts";

const MANIFESTS = [
  "pyproject.toml",
  "setup.py",
  "setup.cfg",
  "Pipfile",
  "requirements.txt",
  "pytest.ini",
  "tox.ini",
];

function runPrefix(files: ProjectFiles, settings: string): string {
  if (files.first("uv.lock")) return "uv run ";
  if (files.first("poetry.lock") || /^\[tool\.poetry\b/m.test(settings)) return "poetry run ";
  if (/^\[tool\.uv\b/m.test(settings)) return "uv run ";
  return files.first("Pipfile") ? "pipenv run " : "";
}

/** Whether mypy's settings say what to check. A path on the command line would override that. */
function mypyHasTargets(files: ProjectFiles, settings: string): boolean {
  // From `[mypy]` or `[tool.mypy]` to the next section or the end of the text.
  const section = /^\[(tool\.)?mypy\][\s\S]*?(?=^\[|$(?![\s\S]))/m.exec(settings)?.[0] ?? "";
  return /^(files|packages) *=/m.test(files.text("mypy.ini", ".mypy.ini") + section);
}

/** For unittest, and for a test that starts Python itself. */
const importPath = (files: ProjectFiles, settings: string): Pick<Stack, "env"> =>
  hasSourceLayout(files, settings) ? { env: { PYTHONPATH: "src" } } : {};

export function detectPython(files: ProjectFiles): Stack | undefined {
  const manifest = files.first(...MANIFESTS);
  if (!manifest) return undefined;

  const requirements = files.names.filter((name) => /requirements.*\.(txt|in)$/.test(name));
  const settings = files.text(...MANIFESTS, ...requirements).replace(/(^|\s)#.*/g, "");
  const prefix = runPrefix(files, settings);
  const uses = (tool: string, ...configs: string[]): boolean =>
    new RegExp(`\\b${tool}\\b`).test(settings) || files.first(...configs) !== undefined;

  const firstOf = (...choices: [isUsed: boolean, command: string][]): string | undefined => {
    const command = choices.find(([isUsed]) => isUsed)?.[1];
    return command && prefix + command;
  };

  // Next to another language's manifest, a Python one often only sets up a tool or the docs.
  const isMainStack =
    manifest !== "requirements.txt" && !files.first("package.json", "Cargo.toml", "go.mod");
  const mypy = mypyHasTargets(files, settings) ? "mypy" : "mypy .";
  const pytest = pytestCommand(files, settings);
  const commands = {
    typecheck: firstOf(
      [uses("mypy", "mypy.ini", ".mypy.ini"), mypy],
      [uses("pyright", "pyrightconfig.json"), "pyright"],
    ),
    test: firstOf(
      [uses("pytest", "pytest.ini"), pytest],
      [files.first("manage.py") !== undefined, `${PYTHON} manage.py test`],
      [isMainStack || hasPythonTests(files), unittestCommand(files) ?? pytest],
    ),
    lint: firstOf(
      [uses("ruff", "ruff.toml", ".ruff.toml"), "ruff check ."],
      [uses("flake8", ".flake8"), "flake8"],
    ),
  };

  return { name: "python", manifest, commands, ...importPath(files, settings) };
}

/** Detects Python scripts that have tests but no manifest. */
export function detectBarePython(files: ProjectFiles): Stack | undefined {
  if (!hasPythonTests(files)) return undefined;

  const manifest =
    files.first("tests", "test") ?? files.names.find((name) => name.endsWith(".py")) ?? ".";
  const lint = files.first("ruff.toml", ".ruff.toml") && "ruff check .";

  return {
    name: "python",
    manifest,
    commands: { test: unittestCommand(files) ?? pytestCommand(files, ""), lint },
    ...importPath(files, ""),
  };
}
