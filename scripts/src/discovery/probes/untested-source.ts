import { subjectName } from "../../source/test-files.ts";
import { count } from "../../text/phrases.ts";
import { importGraph } from "../project/imports.ts";
import { foldersUp, groupBy, type Project, productCode } from "../project/open-project.ts";
import { packagesAround } from "../project/packages.ts";
import type { ProjectFile } from "../project/project-file.ts";
import { NO_CODE } from "../raw-findings.ts";
import type { Probe, RawFinding } from "../types.ts";

const LEAST_LINES = 20;
const HAS_BRANCHES = /\b(?:if|for|while|switch|match|case)\b/;
const TOOLING =
  /(?:^|\/)(?:\.[^/]+|docs?|migrations?|tools)\/|\.(?:config|stories)\.|\.(?:ba|z)?sh$|^(?:setup\.py|build\.rs)$/;
const INLINE_TESTS = /#\[(?:cfg\(test\)|test)\]/;

function needsTests(file: ProjectFile): boolean {
  return file.isLongerThan(LEAST_LINES) && !TOOLING.test(file.path) && HAS_BRANCHES.test(file.text);
}

/**
 * The files that tests load, directly or through other files. A test that imports its own package
 * by name, or its built output, is taken to reach every file of that package.
 */
function reachedFrom(project: Project, tests: ProjectFile[]): Set<ProjectFile> {
  const graph = importGraph(project);
  const reached = new Set(tests);
  const wholePackages = new Set<string>();

  for (const file of reached) {
    for (const { target, specifier } of graph.get(file) ?? []) {
      if (target) {
        reached.add(target);
      } else if (file.role === "test") {
        const [own] = packagesAround(project, file.folder);
        const namesOwn =
          `${specifier}/`.startsWith(`${own?.manifest?.name}/`) ||
          /^[./]+$|\/dist\b/.test(specifier);
        if (own && namesOwn) wholePackages.add(own.file.folder);
      }
    }
  }

  if (wholePackages.size === 0) return reached;

  const inPackages = project.files.filter((file) =>
    foldersUp(file.folder).some((up) => wholePackages.has(up)),
  );
  return new Set([...reached, ...inPackages]);
}

function testedBy(project: Project, tests: ProjectFile[]): (file: ProjectFile) => boolean {
  const reached = reachedFrom(project, tests);
  const stems = new Set(tests.map(({ path }) => subjectName(path)));
  const folders = new Set(tests.map((test) => test.folder));

  // In languages whose imports are not followed, a test that mentions a file's name counts as its
  // test.
  const unfollowed = tests.filter(
    ({ language }) => language !== "javascript" && language !== "python",
  );
  const words = new Set(
    unfollowed.flatMap(({ text }) => text.toLowerCase().replaceAll("_", "").match(/\w+/g) ?? []),
  );

  return (file) => {
    if (
      reached.has(file) ||
      stems.has(subjectName(file.path)) ||
      words.has(subjectName(file.path))
    ) {
      return true;
    }
    if (file.language === "go") return folders.has(file.folder);
    if (file.language !== "rust") return false;

    return (
      INLINE_TESTS.test(file.text) ||
      foldersUp(file.folder).some((up) => folders.has(up ? `${up}/tests` : "tests"))
    );
  };
}

function untestedFinding(
  files: ProjectFile[],
  place: Pick<RawFinding, "rule" | "title" | "confidence" | "file">,
): RawFinding {
  return {
    ...place,
    key: "",
    severity: files.length >= 3 ? "medium" : "low",
    evidence: files.map(({ path }) => ({
      file: path,
      text: "no test loads it or is named for it",
    })),
    fix: "Add tests for the behaviour that matters most here.",
  };
}

function untestedFolders(
  code: ProjectFile[],
  tests: ProjectFile[],
  isTested: (file: ProjectFile) => boolean,
): RawFinding[] {
  // A test that starts the program as a process covers files in a way that imports do not show.
  const startsProcesses = tests.some(({ text }) =>
    /child_process|\bexeca\b|\bsubprocess\b|\bplaywright\b/.test(text),
  );
  const usualConfidence = startsProcesses ? 60 : 70;
  const testLanguages = new Set(tests.map(({ language }) => language));

  return [...groupBy(code, (file) => file.folder)].flatMap(([folder, inFolder]) => {
    const untested = inFolder.filter((file) => !isTested(file) && needsTests(file));
    if (untested.length === 0) return [];

    const files = inFolder.filter(needsTests);
    // A file or two in a language that has no tests here are packaging or glue.
    const isGlue =
      files.length < 3 && !untested.some(({ language }) => testLanguages.has(language));
    const isDoubtful = isGlue || (startsProcesses && untested.length < files.length);

    return untestedFinding(untested, {
      rule: "untested-folder",
      title: `${count(untested.length, "source file")} with no test in ${folder || "the root"}`,
      confidence: isDoubtful ? 45 : usualConfidence,
      file: folder || ".",
    });
  });
}

export const untestedSource: Probe = {
  name: "untested-source",
  scopes: ["code"],
  run({ project }) {
    if (productCode(project).length === 0) return NO_CODE;

    const code = productCode(project);
    const tests = project.files.filter((file) => file.language && file.role === "test");
    const isTested = testedBy(project, tests);
    const sources = tests.length === 0 ? code.filter(needsTests) : [];
    if (sources.length > 0 && !sources.some(isTested)) {
      return {
        findings: [
          untestedFinding(sources, {
            rule: "no-tests",
            title: "The project has no tests",
            confidence: 90,
          }),
        ],
      };
    }

    return { findings: untestedFolders(code, tests, isTested) };
  },
};
