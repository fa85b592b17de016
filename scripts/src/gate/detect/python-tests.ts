import type { ProjectFiles } from "./project-files.ts";

export const PYTHON = process.platform === "win32" ? "python" : "python3";

function testFiles({ list }: ProjectFiles): string[] {
  return [".", "tests", "test"].flatMap((place) =>
    list(place)
      .filter((name) => /^(test_.*|.*_test|conftest)\.py$/.test(name))
      .map((name) => `${place}/${name}`),
  );
}

export const hasTestFiles = (files: ProjectFiles): boolean => testFiles(files).length > 0;

/** Only where unittest would find and run every one of the tests; pytest runs them otherwise. */
export function unittestCommand(files: ProjectFiles): string | undefined {
  const tests = testFiles(files);
  const place = tests[0]?.split("/")[0];
  if (!place || !tests.every((file) => file.startsWith(`${place}/test_`))) return undefined;

  const beside = files.list(place);
  const hasFolders = beside.some((name) => !/\.|^__pycache__$|^[A-Z]/.test(name));

  const isPlain = (source: string): boolean =>
    /\bunittest\b/.test(source) &&
    !/pytest|^(async )?def test|^class Test\w*(\((object)?\))?:/m.test(source);

  if (hasFolders || !tests.every((file) => isPlain(files.text(file)))) return undefined;
  return `${PYTHON} -m unittest${place === "." || beside.includes("__init__.py") ? "" : ` discover -s ${place}`}`;
}

/** Unlike `python -m pytest`, `pytest` leaves the project's folder off the import path unless its layout says otherwise. */
export function pytestCommand(files: ProjectFiles, settings: string): string {
  const { list, names } = files;
  const holds = (name: string, file: string): boolean => list(name).includes(file);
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
