import { messageOf } from "../../errors/causes.ts";
import { objectAt } from "../../store/json-values.ts";
import { foldersUp, groupBy, type Project } from "../project/open-project.ts";
import { type PackageUse, packageName, packageUses } from "../project/package-uses.ts";
import { type NodePackage, nodePackages, packagesAround } from "../project/packages.ts";
import { findingAt } from "../raw-findings.ts";
import { askKnip, type KnipReport } from "../tools/knip.ts";
import type { Probe, RawFinding } from "../types.ts";

const FIELDS = ["dependencies", "devDependencies", "peerDependencies", "optionalDependencies"];
/** Supplied by the program that loads the code. */
const FROM_HOST = /^(?:vscode|bun|k6|atom|meteor|pnpapi|@(?:theme|site|docusaurus|generated)\/.*)$/;

/** Whether a package declares what is imported, or is it. An unreadable manifest may do either. */
function provides({ manifest }: NodePackage, { name }: PackageUse): boolean {
  const types = `@types/${name.replace("@", "").replace("/", "__")}`;
  const declares = (field: string): boolean =>
    [name, types].some((wanted) => Object.hasOwn(objectAt(manifest, field), wanted));
  return !manifest || manifest.name === name || FIELDS.some(declares);
}

function undeclaredUses(project: Project): PackageUse[] {
  // A bundler may make any folder importable by its name.
  const folders = new Set(
    [...new Set(project.files.map(({ folder }) => folder))].flatMap(foldersUp),
  );

  const isAlias = ({ name }: PackageUse, packageFolder: string): boolean => {
    const prefix = packageFolder === "" ? "" : `${packageFolder}/`;
    const firstWord = name.replace(/^@|\/.*/g, "");
    return folders.has(`${prefix}${firstWord}`) || folders.has(`${prefix}src/${firstWord}`);
  };

  return packageUses(project).filter((use) => {
    if (use.isAlias || use.file.role === "sample" || FROM_HOST.test(use.name)) return false;
    const around = packagesAround(project, use.file.folder);
    return (
      around[0] !== undefined &&
      !around.some((holder) => provides(holder, use)) &&
      !isAlias(use, around[0].file.folder)
    );
  });
}

function unlistedUses(project: Project, { unlisted }: KnipReport): PackageUse[] {
  const uses: PackageUse[] = [];
  for (const { file: path, name } of unlisted) {
    const file = project.byPath.get(path);
    if (!file) continue;

    const index = Math.max(0, file.text.indexOf(name));
    uses.push({ name: packageName(name) ?? name, file, index, eager: true, typeOnly: false });
  }
  return uses;
}

/** One finding for all imports of a dependency, shown at the one that needs it most surely. */
function findingFor(key: string, uses: PackageUse[]): RawFinding[] {
  const certain = uses.filter(({ eager, typeOnly }) => eager || typeOnly);
  const use = certain.find(({ file }) => file.role === "own") ?? certain[0] ?? uses[0];
  if (!use) return [];

  const finding = findingAt(use.file, use.index, {
    rule: "undeclared-dependency",
    key,
    title: `${use.name} is imported but not declared`,
    severity: use.file.role === "own" && use.eager ? "medium" : "low",
    // A dependency that is loaded only on demand is often optional.
    confidence: certain.length > 0 ? 85 : 50,
    fix: "Add it to package.json. It works now only if another package happens to bring it.",
  });
  return [{ ...finding, anywhere: true }];
}

export const undeclaredDependencies: Probe = {
  name: "undeclared-dependencies",
  scopes: ["infra"],
  async run({ project }) {
    if (nodePackages(project).size === 0) {
      return { skipped: "It reads npm packages, and there is no package.json." };
    }

    const gaps = [...nodePackages(project).values()]
      .filter(({ file, manifest }) => !manifest && file.role === "own")
      .map(({ file }) => `${file.path} is not valid JSON.`);
    const knip = await askKnip(project).catch((cause) => void gaps.push(messageOf(cause)));

    const undeclared = knip ? unlistedUses(project, knip) : undeclaredUses(project);
    const byPackageAndName = groupBy(
      undeclared.filter(({ file }) => project.wants(file.path)),
      ({ name, file }) => `${packagesAround(project, file.folder)[0]?.file.path} ${name}`,
    );

    const findings = [...byPackageAndName].flatMap(([key, uses]) => findingFor(key, uses));
    return { findings, gaps };
  },
};
