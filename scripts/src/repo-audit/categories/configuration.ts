import { parse as parseJsonc } from "jsonc-parser";
import type { AuditCheck } from "../../doctor/scoring.ts";
import { tableAt } from "../../store/json-values.ts";
import {
  forbids,
  needs,
  notApplicable,
  pathsLike,
  probed,
  type RepoCategory,
  type RepoFacts,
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
  const locking = stacks.flatMap(({ name, manifest }) =>
    LOCKFILES[name] ? { name, manifest, found: pathsLike(project, LOCKFILES[name]) } : [],
  );
  if (locking.length === 0) return notApplicable(title, "No detected stack keeps a lockfile.");

  const faults = locking.flatMap(({ name, manifest, found }) => {
    if (found.length === 0) return `${manifest} has no lockfile in git`;
    return name === "node" && found.length > 1 ? `${found.join(" and ")} can disagree` : [];
  });

  return forbids(title, faults, {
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

  return needs(title, [...pathsLike(project, VERSION_FILE), ...stating], {
    status: "warn",
    fix: "State it in the manifest or in .tool-versions.",
  });
}

function strictTypes({ project }: RepoFacts): AuditCheck {
  const title = "TypeScript is strict";
  const file = project.byPath.get("tsconfig.json");
  if (!file) return notApplicable(title, "There is no tsconfig.json.");

  const settings = tableAt(parseJsonc(file.text));
  const { strict } = tableAt(settings, "compilerOptions");
  if (strict === undefined && (settings.extends || settings.references)) {
    return notApplicable(title, "tsconfig.json leaves it to other files.");
  }

  return needs(title, strict === true ? [file.path] : [], {
    status: "warn",
    fix: 'Set "strict": true in compilerOptions.',
  });
}

export const configuration: RepoCategory = {
  name: "Configuration",
  checks: (facts) => [
    needs(
      "Coding agents have an instruction file",
      pathsLike(facts.project, /^(?:\.claude\/)?(?:CLAUDE|AGENTS)\.md$/),
      {
        status: "warn",
        fix: "Run: wavegate bootstrap",
      },
    ),
    forbids(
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
    probed(facts, "unused-dependencies", "Every dependency is used"),
    probed(facts, "undeclared-dependencies", "Every import is declared"),
  ],
};
