import { projectFiles } from "../gate/detect/project-files.ts";
import { detectBarePython, detectPython } from "../gate/detect/python.ts";
import { hasPythonTests } from "../gate/detect/python-tests.ts";
import type { StandardKind } from "../gate/gate-plan.ts";
import { template } from "./template.ts";
import type { BootstrapProject, FilePlan, ToolSetUp } from "./types.ts";

const ADD_TOOL: Record<string, string> = {
  uv: "uv add --dev",
  poetry: "poetry add --group dev",
  pipenv: "pipenv install --dev",
};

/**
 * Adds Ruff's settings and a first test, since pytest fails where it finds none. It installs
 * nothing.
 */
export function pythonTools(
  { root, checks }: BootstrapProject,
  missing: StandardKind[],
): ToolSetUp {
  const files = projectFiles(root);
  const runsPytest = checks.some(
    ({ source, command }) => source === "detected" && command?.endsWith("pytest"),
  );
  const needsTest =
    (runsPytest || missing.includes("test")) &&
    !hasPythonTests(files) &&
    !files.first("tests", "test");
  const added = [
    ...(missing.includes("lint") ? ["ruff.toml"] : []),
    ...(needsTest ? ["pytest.ini"] : []),
  ];

  // Detect the commands as if the new files existed. pytest.ini is never written: it stands in for
  // the new test file, which makes detection choose pytest too.
  const first = (...names: string[]): string | undefined =>
    files.first(...names) ?? names.find((name) => added.includes(name));
  const commands =
    (detectPython({ ...files, first }) ?? detectBarePython({ ...files, first }))?.commands ?? {};

  const install = (tool: string, command = ""): string[] => [
    `Install ${tool}: ${ADD_TOOL[command.split(" ")[0] ?? ""] ?? "pip install"} ${tool}`,
  ];

  const plans: FilePlan[] = [];
  if (missing.includes("lint")) {
    plans.push({
      kind: "new",
      path: "ruff.toml",
      text: template("ruff.toml"),
      next: install("ruff", commands.lint),
    });
  }

  if (needsTest) {
    plans.push({
      kind: "new",
      path: "tests/test_sources.py",
      text: template("test_sources.py.txt"),
      next: install("pytest", commands.test),
    });
    // With this file, pytest lets the next tests import the project's modules.
    plans.push({ kind: "new", path: "tests/__init__.py", text: "" });
  }

  return { files: plans, commands };
}
