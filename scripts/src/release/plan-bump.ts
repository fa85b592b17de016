import { posix } from "node:path";
import { gitBytes, gitFields } from "../git/git.ts";
import type { Bump, Declared, ManifestKind } from "./manifests/edit.ts";
import { JSON_MANIFESTS } from "./manifests/npm.ts";
import { TOML_MANIFESTS } from "./manifests/toml.ts";

const NOT_THE_PRODUCT =
  /(^|\/)(node_modules|vendor|third[_-]party|_*fixtures?_*|testdata|tests?|__tests__|examples?|samples?|templates?|benches)\//i;

interface Manifest extends Declared {
  path: string;
  /** Of its package. A plugin's manifest lies one folder below that. */
  folder: string;
  kind: ManifestKind;
  text: string;
}

export interface PlannedBump {
  /** The version before; undefined where no manifest states one. */
  from: string | undefined;
  /** The new text of each file that changes. */
  files: Map<string, string>;
  /** Manifests that keep a version of their own. */
  independent: string[];
}

/** The manifests of a commit, the root's first. */
async function readManifests(root: string, commit: string): Promise<Manifest[]> {
  const manifests: Manifest[] = [];
  const entries = await gitFields(root, ["ls-tree", "-r", "-z", commit]);
  for (const entry of entries.filter((line) => line.startsWith("100"))) {
    const path = entry.slice(entry.indexOf("\t") + 1);
    const kind = [...JSON_MANIFESTS, ...TOML_MANIFESTS].find((known) => known.path.test(path));
    if (!kind || NOT_THE_PRODUCT.test(path)) continue;

    // As it is checked out, with its own line endings.
    const text = (await gitBytes(root, ["cat-file", "--filters", `${commit}:${path}`])).toString();
    const folder = posix.dirname(path).replace(/(^|\/)\.\w+-plugin$|^\.$/, "");
    manifests.push({
      name: undefined,
      version: undefined,
      ...kind.declared?.(text),
      path,
      folder,
      kind,
      text,
    });
  }

  const depth = ({ folder }: Manifest): number => (folder === "" ? 0 : folder.split("/").length);
  return manifests.sort((a, b) => depth(a) - depth(b));
}

/**
 * What a release changes in a commit's manifests. Those in the root get the version, and so does
 * every other that had the same version as one of them. Where the root has none, all do.
 */
export async function planBump(root: string, commit: string, to: string): Promise<PlannedBump> {
  const manifests = await readManifests(root, commit);
  const versioned = manifests.filter(({ version }) => version !== undefined);
  // A private workspace root often stays at 0.0.0.
  const leading = versioned.filter(({ folder, version }) => folder === "" && version !== "0.0.0");
  const shared = new Set([...leading.map(({ version }) => version), "workspace"]);
  const bumped = versioned.filter(
    ({ folder, version }) => leading.length === 0 || folder === "" || shared.has(version),
  );

  const bump: Bump = {
    to,
    names: new Set(bumped.flatMap(({ name }) => name ?? [])),
    folders: new Set(
      bumped.filter(({ path }) => path.endsWith("package.json")).map(({ folder }) => folder),
    ),
  };
  const files = new Map<string, string>();
  for (const manifest of manifests) {
    const { path, folder, kind, text } = manifest;
    const edited = kind.edit(text, bump, { folder, isBumped: bumped.includes(manifest) });
    if (edited !== text) files.set(path, edited);
  }

  return {
    from: (leading[0] ?? bumped.find(({ version }) => version !== "0.0.0") ?? bumped[0])?.version,
    files,
    independent: versioned.filter((manifest) => !bumped.includes(manifest)).map(({ path }) => path),
  };
}
