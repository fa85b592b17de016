import { messageOf } from "../../errors/causes.ts";
import { tableAt } from "../../store/json-values.ts";
import { leadAt } from "../leads.ts";
import { foldersUp, groupBy, type Project } from "../project/open-project.ts";
import { type PackageUse, packageName, packageUses } from "../project/package-uses.ts";
import { type NodePackage, nodePackages, packagesAround } from "../project/packages.ts";
import { askKnip } from "../tools/knip.ts";
import type { Lead, Probe } from "../types.ts";

const FIELDS = ["dependencies", "devDependencies", "peerDependencies", "optionalDependencies"];
/** Supplied by the program that loads the code. */
const FROM_HOST = /^(?:vscode|bun|k6|atom|meteor|pnpapi|@(?:theme|site|docusaurus|generated)\/.*)$/;

function offers({ manifest }: NodePackage, { name }: PackageUse): boolean {
  const types = `@types/${name.replace("@", "").replace("/", "__")}`;
  const declares = (field: string): boolean =>
    [name, types].some((wanted) => Object.hasOwn(tableAt(manifest, field), wanted));
  return !manifest || manifest.name === name || FIELDS.some(declares);
}

function undeclaredUses(project: Project): PackageUse[] {
  // A bundler may make any folder importable by its name.
  const folders = new Set(
    [...new Set(project.files.map(({ folder }) => folder))].flatMap(foldersUp),
  );

  const isAlias = ({ name }: PackageUse, home: string): boolean =>
    ["", "src/"].some((base) =>
      folders.has(`${home && `${home}/`}${base}${name.replace(/^@|\/.*/g, "")}`),
    );

  return packageUses(project).filter((use) => {
    if (use.file.role === "sample" || FROM_HOST.test(use.name)) return false;
    const around = packagesAround(project, use.file.folder);
    return (
      around[0] !== undefined &&
      !around.some((holder) => offers(holder, use)) &&
      !isAlias(use, around[0].file.folder)
    );
  });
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
    const fromKnip = knip?.unlisted.flatMap(({ file: path, name }): PackageUse[] => {
      const file = project.byPath.get(path);
      const index = Math.max(0, file?.text.indexOf(name) ?? 0);
      return file
        ? [{ name: packageName(name) ?? name, file, index, eager: true, typeOnly: false }]
        : [];
    });

    const uses = (fromKnip ?? undeclaredUses(project)).filter(({ file }) =>
      project.wants(file.path),
    );
    const byNeed = groupBy(
      uses,
      ({ name, file }) => `${packagesAround(project, file.folder)[0]?.file.path} ${name}`,
    );
    const leads = [...byNeed].flatMap(([key, all]): Lead[] => {
      const certain = all.filter(({ eager, typeOnly }) => eager || typeOnly);
      const use = certain.find(({ file }) => file.role === "own") ?? certain[0] ?? all[0];
      if (!use) return [];

      const lead = leadAt(use.file, use.index, {
        rule: "undeclared-dependency",
        key,
        title: `${use.name} is imported but not declared`,
        severity: use.file.role === "own" && use.eager ? "medium" : "low",
        // One that is loaded on demand is often optional.
        confidence: certain.length > 0 ? 85 : 50,
        fix: "Add it to package.json. It works now only if another package happens to bring it.",
      });

      return [{ ...lead, anywhere: true }];
    });

    return { leads, gaps };
  },
};
