import type { ProjectFiles } from "./project-files.ts";

export const PYTHON = process.platform === "win32" ? "python" : "python3";

function testFiles({ list }: ProjectFiles): string[] {
  return [".", "tests", "test"].flatMap((folder) =>
    list(folder)
      .filter((name) => /^(test_.*|.*_test|conftest)\.py$/.test(name))
      .map((name) => `${folder}/${name}`),
  );
}

export const hasPythonTests = (files: ProjectFiles): boolean => testFiles(files).length > 0;

/**
 * Undefined unless unittest would find and run every one of the tests. pytest is used otherwise.
 */
export function unittestCommand(files: ProjectFiles): string | undefined {
  const tests = testFiles(files);
  const folder = tests[0]?.split("/")[0];
  if (!folder || !tests.every((file) => file.startsWith(`${folder}/test_`))) return undefined;

  const siblings = files.list(folder);
  // Guessed from the names: one with no dot is a folder, unless it is like README or Makefile.
  const hasFolders = siblings.some((name) => !/\.|^__pycache__$|^[A-Z]/.test(name));

  // unittest would miss test functions, and test classes that have no base class.
  const isPureUnittest = (source: string): boolean =>
    /\bunittest\b/.test(source) &&
    !/pytest|^(async )?def test|^class Test\w*(\((object)?\))?:/m.test(source);

  if (hasFolders || !tests.every((file) => isPureUnittest(files.text(file)))) return undefined;

  const isImportable = folder === "." || siblings.includes("__init__.py");
  return isImportable ? `${PYTHON} -m unittest` : `${PYTHON} -m unittest discover -s ${folder}`;
}

/**
 * Whether the code is in `src`, where nothing imports it unless the project is installed. A project
 * with compiled modules is left to its install, which alone has them.
 */
export function hasSourceLayout({ list }: ProjectFiles, settings: string): boolean {
  const isPython = (name: string): boolean =>
    name.endsWith(".py") || list(`src/${name}`).some((inner) => inner.endsWith(".py"));
  return (
    !list("src").includes("__init__.py") &&
    list("src").some(isPython) &&
    !/maturin|scikit.build|meson|Extension\(|cythonize|setuptools.rust/.test(settings)
  );
}

/**
 * Unlike `python -m pytest`, `pytest` puts the project's folder on the import path only for some
 * layouts and settings. For the others, an option adds it.
 */
export function pytestCommand(files: ProjectFiles, settings: string): string {
  const { list, names } = files;
  const holds = (name: string, file: string): boolean => list(name).includes(file);
  if (hasSourceLayout(files, settings) && !/^pythonpath *=/m.test(settings)) {
    // Tests may import `src.cart` as well as `cart`.
    return 'pytest -o "pythonpath=src ."';
  }

  const tests = testFiles(files);
  const isOnPath =
    tests.length === 0 ||
    tests.some((file) => file.startsWith("./")) ||
    ["tests", "test"].some((name) => holds(name, "__init__.py")) ||
    /^(pythonpath *=|\[build-system\])/m.test(settings);

  const isModule = (name: string): boolean =>
    name.includes(".") ? /^(?!setup\.|noxfile\.).+\.py$/.test(name) : holds(name, "__init__.py");
  return !isOnPath && names.some(isModule) ? "pytest -o pythonpath=." : "pytest";
}
