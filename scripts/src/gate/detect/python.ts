import { join } from "node:path";
import { listIfPresent } from "../../store/files.ts";
import type { ProjectFiles, Stack } from "./project-files.ts";

const MANIFESTS = ["pyproject.toml", "setup.py", "setup.cfg", "Pipfile", "requirements.txt", "pytest.ini", "tox.ini"];

function runPrefix(files: ProjectFiles, settings: string): string {
  if (files.first("uv.lock")) return "uv run ";
  if (files.first("poetry.lock") || /^\[tool\.poetry\b/m.test(settings)) return "poetry run ";
  if (/^\[tool\.uv\b/m.test(settings)) return "uv run ";
  return files.first("Pipfile") ? "pipenv run " : "";
}

export function hasTestFiles({ folder }: ProjectFiles): boolean {
  const names = [".", "tests", "test"].flatMap((name) => listIfPresent(join(folder, name)));
  return names.some((name) => /^(test_.*|.*_test|conftest)\.py$/.test(name));
}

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
  // Beside another language, Python's files often only set up a tool or the docs.
  const isMainStack = manifest !== "requirements.txt" && !files.first("package.json", "Cargo.toml", "go.mod");
  // A path on the command line would override the files that mypy's own settings name.
  const namesFiles = /^(files|packages) *=/m.test(
    files.text("mypy.ini", ".mypy.ini") + (/^\[(tool\.)?mypy\][\s\S]*?(?=^\[|$(?![\s\S]))/m.exec(settings)?.[0] ?? ""),
  );
  const commands = {
    typecheck: firstOf(
      [uses("mypy", "mypy.ini", ".mypy.ini"), namesFiles ? "mypy" : "mypy ."],
      [uses("pyright", "pyrightconfig.json"), "pyright"],
    ),
    test: firstOf(
      [uses("pytest", "pytest.ini"), "pytest"],
      [files.first("manage.py") !== undefined, `${process.platform === "win32" ? "python" : "python3"} manage.py test`],
      [isMainStack || hasTestFiles(files), "pytest"],
    ),
    lint: firstOf([uses("ruff", "ruff.toml", ".ruff.toml"), "ruff check ."], [uses("flake8", ".flake8"), "flake8"]),
  };
  return { name: "python", manifest, commands };
}
