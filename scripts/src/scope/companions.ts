import { posix } from "node:path";
import { isNamedLikeTest } from "../source/test-files.ts";
import { withLockfiles } from "./lockfiles.ts";
import { alternativesOf } from "./pattern.ts";

/** Where snapshot tools keep a test file's output, by the test's extension. */
const SNAPSHOTS: [extension: RegExp, places: (name: string, stem: string) => string[]][] = [
  // Jest and Vitest, node:test, Playwright, AVA
  [
    /\.[cm]?[jt]sx?$/,
    (name) => [
      `__snapshots__/${name}.snap`,
      `${name}.snapshot`,
      `${name}-snapshots/**`,
      `snapshots/${name}.{md,snap}`,
    ],
  ],
  // syrupy, pytest-snapshot
  [/\.py$/, (_, stem) => [`__snapshots__/${stem}.ambr`, `{__snapshots__,snapshots}/${stem}/**`]],
  // go-snaps
  [/\.go$/, (_, stem) => [`__snapshots__/${stem}.snap`]],
  // insta, whose tests may be in any source file
  [/\.rs$/, (_, stem) => [`snapshots/*${stem}__*.snap`]],
];

function snapshotsOf(pattern: string): string[] {
  const { dir, base, name } = posix.parse(pattern);
  if (!isNamedLikeTest(pattern) && !/(^|\/)(__tests__|tests?)\/.*\.\w+$/.test(pattern)) return [];

  const places = SNAPSHOTS.find(([extension]) => extension.test(base))?.[1](base, name) ?? [];
  return places.map((place) => (dir ? `${dir}/${place}` : place));
}

/**
 * The patterns, plus the files that tools write along with them: a manifest's lockfile, and a
 * test's snapshots.
 */
export function withCompanions(patterns: readonly string[]): string[] {
  const snapshots = patterns.flatMap(alternativesOf).flatMap(snapshotsOf);
  return [...new Set([...withLockfiles(patterns), ...snapshots])];
}
