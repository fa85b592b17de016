import { posix } from "node:path";
import { parse as parseJsonc } from "jsonc-parser";
import { foldersUp } from "../../discovery/project/open-project.ts";
import type { AuditCheck } from "../../doctor/scoring.ts";
import { objectAt } from "../../store/json-values.ts";
import {
  notApplicable,
  pathsLike,
  probeCheck,
  type RepoCategory,
  type RepoFacts,
  requireAny,
  requireNone,
} from "../check.ts";

const LOCKFILES: Record<string, RegExp> = {
  node: /^(?:package-lock\.json|npm-shrinkwrap\.json|pnpm-lock\.yaml|yarn\.lock|bun\.lockb?)$/,
  python: /^(?:(?:uv|poetry|pdm|Pipfile)\.lock|pylock\.toml|requirements.*\.txt)$/,
  cargo: /^Cargo\.lock$/,
  go: /^go\.(?:sum|mod)$/,
  ruby: /^Gemfile\.lock$/,
  dart: /^pubspec\.lock$/,
  flutter: /^pubspec\.lock$/,
};
const VERSION_FILE =
  /^(?:\.nvmrc|\.(?:node|python|ruby|java|go)-version|\.tool-versions|\.?mise\.toml|rust-toolchain(?:\.toml)?|global\.json|gradle\/wrapper\/.*\.properties)$/;
const VERSION_FIELD =
  /"engines"|"volta"|requires-python|python_requires|^python *=|^rust-version|^go \d|^ruby |maven\.compiler|java\.version|^ +sdk:|TargetFramework/m;

function lockfiles({ project, stacks }: RepoFacts): AuditCheck {
  const title = "Dependencies are locked, by one package manager";
  if (!stacks.some(({ name }) => LOCKFILES[name])) {
    return notApplicable(title, "No detected stack keeps a lockfile.");
  }

  const problems: string[] = [];
  for (const { name, manifest } of stacks) {
    const lockfile = LOCKFILES[name];
    if (!lockfile) continue;

    // A member of a workspace has its lockfile in a folder above.
    const lockedIn = (folder: string): string[] =>
      project.files
        .filter((file) => file.folder === folder && lockfile.test(file.name))
        .map(({ path }) => path);
    const own = posix.dirname(manifest).replace(/^\.$/, "");
    const found =
      foldersUp(own)
        .map(lockedIn)
        .find((paths) => paths.length > 0) ?? [];
    if (found.length === 0) problems.push(`${manifest} has no lockfile in git`);
    if (name === "node" && found.length > 1) problems.push(`${found.join(" and ")} can disagree`);
  }

  return requireNone(title, [...new Set(problems)], {
    status: "warn",
    fix: "Commit the one lockfile that your package manager writes.",
  });
}

function toolchain({ project, stacks }: RepoFacts): AuditCheck {
  const title = "The toolchain's version is stated";
  const manifests = stacks.filter(({ name }) => name !== "make").map(({ manifest }) => manifest);
  if (manifests.length === 0) return notApplicable(title, "No stack was detected.");

  const stating = manifests.filter((path) =>
    VERSION_FIELD.test(project.byPath.get(path)?.text ?? ""),
  );

  return requireAny(title, [...pathsLike(project, VERSION_FILE), ...stating], {
    status: "warn",
    fix: "State it in the manifest or in .tool-versions.",
  });
}

function strictTypes({ project }: RepoFacts): AuditCheck {
  const title = "TypeScript is strict";
  const file = project.byPath.get("tsconfig.json");
  if (!file) return notApplicable(title, "There is no tsconfig.json.");

  const settings = objectAt(parseJsonc(file.text));
  const { strict } = objectAt(settings, "compilerOptions");
  if (strict === undefined && (settings.extends || settings.references)) {
    return notApplicable(title, "tsconfig.json leaves it to other files.");
  }

  return requireAny(title, strict === true ? [file.path] : [], {
    status: "warn",
    fix: 'Set "strict": true in compilerOptions.',
  });
}

export const configuration: RepoCategory = {
  name: "Configuration",
  checks: (facts) => [
    requireAny(
      "Coding agents have an instruction file",
      pathsLike(facts.project, /^(?:\.claude\/)?(?:CLAUDE|AGENTS)\.md$/),
      {
        status: "warn",
        fix: "Run: wavegate bootstrap",
      },
    ),
    requireNone(
      "Session Config and the gate policy read without warnings",
      [...facts.config.warnings, ...facts.gate.warnings],
      {
        status: "warn",
        fix: "Run: wavegate config --explain",
      },
    ),
    lockfiles(facts),
    toolchain(facts),
    strictTypes(facts),
    probeCheck(facts, "unused-dependencies", "Every dependency is used"),
    probeCheck(facts, "undeclared-dependencies", "Every import is declared"),
  ],
};
