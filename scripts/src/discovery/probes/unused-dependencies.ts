import { join } from "node:path";
import { parse as parseToml } from "smol-toml";
import { messageOf } from "../../errors/causes.ts";
import { readIfPresent } from "../../store/files.ts";
import { type JsonObject, listOf, objectAt, parseObject } from "../../store/json-values.ts";
import { lockedPackages } from "../project/locked-packages.ts";
import { foldersUp, type Project } from "../project/open-project.ts";
import { packageUses } from "../project/package-uses.ts";
import { nodePackages } from "../project/packages.ts";
import type { ProjectFile } from "../project/project-file.ts";
import { findingAt } from "../raw-findings.ts";
import { LOCKFILE } from "../tools/audits.ts";
import { askKnip } from "../tools/knip.ts";
import type { Probe, RawFinding } from "../types.ts";

/** Used by a compiler or framework without being imported. */
const IMPLICIT =
  /^(?:@types\/|@babel\/runtime|@swc\/helpers|tslib$|core-js|react(?:-dom)?$|sharp$|typescript$)/;
const MAY_NAME_PACKAGES =
  /^\.|\.(?:json[c5]?|ya?ml|toml|ini|cfg|s[ac]ss|css|less|styl|html|mdx|astro|svelte|vue|pug|ejs)$|^(?:Makefile|Dockerfile|Procfile)/;

/** Imported under an unrelated name, or loaded by a framework as its driver or server. */
const PYTHON_IMPLICIT =
  /^(?:pillow|beautifulsoup4|scikit-|opencv|psycopg|mysql|asyncpg|[gu]\w+corn|python-multipart)/i;

function unused(manifest: ProjectFile, name: string, confidence: number): RawFinding {
  const escaped = name.replace(/[^\w-]/g, "\\$&");
  const entry = manifest.text.search(
    new RegExp(String.raw`(?<![\w/-])${escaped}["']?\s*[:=<>~[.,"]`),
  );

  return findingAt(manifest, Math.max(entry, 0), {
    rule: "unused-dependency",
    key: name,
    title: `${name} is declared but never used`,
    severity: "low",
    confidence,
    fix: `Remove it from ${manifest.name}.`,
  });
}

function filesBeside(project: Project, manifest: ProjectFile): ProjectFile[] {
  const prefix = manifest.folder && `${manifest.folder}/`;
  return project.files.filter(
    ({ path, name }) => path.startsWith(prefix) && name !== manifest.name && !LOCKFILE.test(name),
  );
}

/** The package.json of an installed dependency, found as Node would find it. */
function installedManifest({ root }: Project, from: string, name: string): JsonObject | undefined {
  return foldersUp(from)
    .map((folder) => readIfPresent(join(root, folder, "node_modules", name, "package.json")))
    .map((text) => parseObject(text ?? ""))
    .find(Boolean);
}

/** A program with no extension, such as `bin/www`. */
const isScript = (file: ProjectFile): boolean =>
  !file.name.includes(".") && file.text.startsWith("#!");

/** In JavaScript only the start of a string counts, since a package's name may be any word. */
function mentions({ text, language }: ProjectFile, name: string): boolean {
  if (language !== "javascript") return text.includes(name);
  return text.includes(`"${name}`) || text.includes(`'${name}`);
}

function unusedInNode(project: Project, manifest: ProjectFile): RawFinding[] {
  const fields = nodePackages(project).get(manifest.folder)?.manifest;
  if (!fields) throw new Error("It is not valid JSON.");

  const declared = Object.keys(objectAt(fields, "dependencies"));
  if (declared.length === 0) return [];

  const prefix = manifest.folder && `${manifest.folder}/`;
  const uses = packageUses(project).filter(({ file }) => file.path.startsWith(prefix));
  const imported = new Set(uses.map(({ name }) => name));
  const notImported = declared.filter((name) => !imported.has(name) && !IMPLICIT.test(name));
  if (notImported.length === 0) return [];

  const locked = lockedPackages(project, manifest.folder);
  const installed = (name: string): JsonObject | undefined =>
    installedManifest(project, manifest.folder, name);
  const described = (name: string): JsonObject | undefined => installed(name) ?? locked(name);
  const users = [...declared, ...Object.keys(objectAt(fields, "devDependencies"))];
  const peers = new Set(
    users.flatMap((name) => Object.keys(objectAt(described(name), "peerDependencies"))),
  );

  // A script or a tool's settings in package.json may name the package, or one of its programs.
  const settings = JSON.stringify(
    Object.entries(fields).filter(([key]) => !/dependencies|^(?:keywords|description)$/i.test(key)),
  );
  const isInSettings = (name: string): boolean =>
    [name, ...Object.keys(objectAt(described(name), "bin"))].some((word) =>
      settings.includes(word),
    );

  const others = filesBeside(project, manifest).filter(
    (file) => file.language || MAY_NAME_PACKAGES.test(file.name) || isScript(file),
  );

  return notImported
    .filter((name) => !peers.has(name) && !isInSettings(name))
    .filter((name) => !others.some((file) => mentions(file, name)))
    .map((name) => unused(manifest, name, installed(name) ? 85 : 65));
}

function unusedInCargo(project: Project, manifest: ProjectFile): RawFinding[] {
  const sources = filesBeside(project, manifest).filter(({ language }) => language === "rust");
  const toml = parseToml(manifest.text);
  const features = JSON.stringify(toml.features ?? "");

  // A crate's library may have another name than the crate: md-5 is md5.
  const spellings = (name: string): string[] => [
    name.replaceAll("-", "_"),
    name.replace(/^rust-|-rs$|-/g, ""),
  ];

  return Object.keys(objectAt(toml, "dependencies"))
    .filter((name) => !name.endsWith("-sys") && !features.includes(name))
    .filter(
      (name) => !sources.some(({ text }) => spellings(name).some((word) => text.includes(word))),
    )
    .map((name) => unused(manifest, name, 75));
}

/**
 * A distribution may be imported under any name, so one is suspected only where no part of its name
 * appears.
 */
function unusedInPython(project: Project, manifest: ProjectFile): RawFinding[] {
  const toml = parseToml(manifest.text);
  const sources = filesBeside(project, manifest).filter(
    (file) => file.language || MAY_NAME_PACKAGES.test(file.name) || isScript(file),
  );

  const parts = (name: string): string[] =>
    name
      .toLowerCase()
      .replace(/^py(?:thon)?[-_]?|\d+$/g, "")
      .split(/[-_.]/);

  const appears = (name: string): boolean => {
    const pattern = new RegExp(parts(name).join("|"), "i");
    return sources.some(({ text }) => pattern.test(text));
  };

  const requirements = [
    ...listOf(objectAt(toml, "project").dependencies).map(String),
    ...Object.keys(objectAt(toml, "tool", "poetry", "dependencies")),
  ];

  // A requirement with a `;` applies only to some platforms or Python versions.
  return requirements
    .filter((requirement) => !requirement.includes(";"))
    .map((requirement) => /^[\w.-]+/.exec(requirement)?.[0])
    .filter((name) => name !== undefined)
    .filter((name) => !PYTHON_IMPLICIT.test(name) && !appears(name))
    .map((name) => unused(manifest, name, 60));
}

const READERS = new Map([
  ["package.json", unusedInNode],
  ["Cargo.toml", unusedInCargo],
  ["pyproject.toml", unusedInPython],
]);

export const unusedDependencies: Probe = {
  name: "unused-dependencies",
  scopes: ["infra"],
  async run({ project }) {
    const manifests = project.targets.filter(
      ({ name, role }) => READERS.has(name) && role === "own",
    );
    if (manifests.length === 0) {
      return { skipped: "There is no package.json, Cargo.toml or pyproject.toml." };
    }

    const gaps: string[] = [];
    const knip = await askKnip(project).catch((cause) => void gaps.push(messageOf(cause)));
    const findings = manifests.flatMap((manifest) => {
      if (knip && manifest.name === "package.json") {
        return knip.unused
          .filter(({ file }) => file === manifest.path)
          .map(({ name }) => unused(manifest, name, 90));
      }
      try {
        return READERS.get(manifest.name)?.(project, manifest) ?? [];
      } catch (cause) {
        gaps.push(`${manifest.path}: ${messageOf(cause).split("\n")[0]}`);
        return [];
      }
    });

    return { findings, gaps };
  },
};
