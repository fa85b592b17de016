/** The version that a release moves away from, and the one that it moves to. */
export interface Bump {
  to: string;
  /** The packages that get the version, by the name under which others depend on them. */
  names: ReadonlySet<string>;
  /** The folders of their manifests, with "" for the root. */
  folders: ReadonlySet<string>;
}

/** What a manifest says of its own package. */
export interface Declared {
  name: string | undefined;
  version: string | undefined;
}

/** One kind of file that states versions. Edits change the version's characters and no others. */
export interface ManifestKind {
  /** Matches the file's path. */
  path: RegExp;
  /** Absent for a file that only follows others, such as a lockfile. */
  declared?(text: string): Declared;
  /** `isBumped`: the file's own package gets the version. */
  edit(text: string, bump: Bump, file: { folder: string; isBumped: boolean }): string;
}

const ONE_VERSION = /^((?:workspace:)?(?:[\^~=]|>=|==)?\s*)\d+(?:\.\d+){0,2}(?:-[\w.]+)?$/;

/** A range that names one version, moved to another. `*`, paths and compound ranges stay. */
export const movedRange = (range: string, to: string): string =>
  range.replace(ONE_VERSION, (_, operator) => operator + to);
