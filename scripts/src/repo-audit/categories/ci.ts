import { isCiFile } from "../../discovery/probes/ci-config.ts";
import { nodePackages } from "../../discovery/project/packages.ts";
import type { ProjectFile } from "../../discovery/project/project-file.ts";
import { objectAt } from "../../store/json-values.ts";
import { probeCheck, type RepoCategory, type RepoFacts, requireAny } from "../check.ts";

/** Wavegate's gate, which runs both the tests and the linter. */
const WHOLE_GATE =
  /run-quality-gate|wavegate(?:\.mjs)?"? gate\b|\b(?:uses|extends): *\S*[./]wavegate(?![\w/.-])/;
/** A local YAML file that a pipeline includes. */
const INCLUDED = /(?:\b(?:local|include): *\[?|^ *- +)["']?\/?([\w./-]+\.ya?ml)\b/gm;
const RUNS = {
  tests:
    /(?<![\w./-])(?:test|pytest|vitest|jest|mocha|rspec|tox|nox|nextest|phpunit|ctest)(?![\w/.-]|:\s|:$)|\b(?:mvnw?|gradlew?) .*\b(?:verify|check|build|package)\b/m,
  "a linter":
    /\b(?:\w*lint\w*|biome|ruff|flake8|clippy|rubocop|pre-commit|staticcheck|checkstyle|spotless\w*|vet|analyze)\b(?!:\s|:$)/m,
};

/** The commands of a CI file, with those of the package scripts that it calls. */
function commandsOf({ project }: RepoFacts, text: string): string {
  // Comments and the names of steps, jobs and stages often say "test" without running one.
  const commands = text.replace(/^\s*(?:#|(?:- )?(?:name|stages?|needs|if):|- \w+$).*/gm, "");
  const scripts = Object.entries(objectAt(nodePackages(project).get("")?.manifest, "scripts"));
  const called = new Set(
    [...commands.matchAll(/\b(?:npm|pnpm|yarn|bun) +(?:run +)?([\w:-]+)/g)].map((call) => call[1]),
  );

  return [
    commands,
    ...scripts.filter(([name]) => called.has(name)).map(([, script]) => script),
  ].join("\n");
}

/** The CI files, and the project's own files that they include. */
function withIncludes({ project }: RepoFacts): ProjectFile[] {
  const files = new Set(project.files.filter(isCiFile));
  // A set's iterator also visits what is added on the way, so includes are followed to any depth.
  for (const { text } of files) {
    for (const [, path = ""] of text.matchAll(INCLUDED)) {
      const included = project.byPath.get(path);
      if (included) files.add(included);
    }
  }
  return [...files];
}

export const ci: RepoCategory = {
  name: "CI/CD",
  checks(facts) {
    const files = withIncludes(facts);
    const present = requireAny(
      "CI is set up",
      files.map(({ path }) => path),
      { status: "fail", fix: "Run: wavegate bootstrap --deep" },
    );
    if (files.length === 0) return [present];

    const runs = Object.entries(RUNS).map(([what, pattern]) => {
      const running = files.filter(
        ({ text }) => WHOLE_GATE.test(text) || pattern.test(commandsOf(facts, text)),
      );
      return requireAny(
        `CI runs ${what}`,
        running.map(({ path }) => path),
        { status: "warn", fix: `Add a step that runs ${what}.` },
      );
    });

    return [present, ...runs, probeCheck(facts, "ci-config", "The CI configuration has no faults")];
  },
};
