import { posix } from "node:path";
import { alternativesOf } from "./pattern.ts";

const LOCKFILES: [manifest: RegExp, lockfiles: string[]][] = [
  [
    /^package\.json$/,
    [
      "package-lock.json",
      "npm-shrinkwrap.json",
      "pnpm-lock.yaml",
      "yarn.lock",
      "bun.lock",
      "bun.lockb",
    ],
  ],
  [/^pnpm-workspace\.yaml$/, ["pnpm-lock.yaml"]],
  [/^deno\.jsonc?$/, ["deno.lock"]],
  [/^Cargo\.toml$/, ["Cargo.lock"]],
  [/^go\.mod$/, ["go.sum", "go.work.sum"]],
  [/^go\.work$/, ["go.work.sum"]],
  [/^pyproject\.toml$/, ["uv.lock", "poetry.lock", "pdm.lock", "pixi.lock", "pylock.toml"]],
  [/^pixi\.toml$/, ["pixi.lock"]],
  [/^Pipfile$/, ["Pipfile.lock"]],
  [/^requirements\.in$/, ["requirements.txt"]],
  [/^Gemfile$|\.gemspec$/, ["Gemfile.lock"]],
  [/^composer\.json$/, ["composer.lock"]],
  [/^pubspec\.yaml$/, ["pubspec.lock"]],
  [/\.(cs|fs|vb)proj$|^Directory\.Packages\.props$/, ["packages.lock.json"]],
  [/^paket\.dependencies$/, ["paket.lock"]],
  [/^mix\.exs$/, ["mix.lock"]],
  [/^Package\.swift$/, ["Package.resolved"]],
  [/^Podfile$/, ["Podfile.lock"]],
  [/^build\.gradle(\.kts)?$/, ["gradle.lockfile"]],
  [/^flake\.nix$/, ["flake.lock"]],
  [/^Chart\.yaml$/, ["Chart.lock"]],
];

/** Whether a package manager writes a file of this name. `requirements.txt` is often typed. */
export const isLockfile = (path: string): boolean =>
  !path.endsWith(".txt") && LOCKFILES.some(([, names]) => names.includes(posix.basename(path)));

function lockfilesOf(pattern: string): string[] {
  const parts = pattern.split("/");
  const names = LOCKFILES.find(([manifest]) => manifest.test(parts.at(-1) ?? ""))?.[1] ?? [];
  // A workspace keeps one lockfile at its root, which may be any folder above the manifest.
  return parts.flatMap((_, depth) =>
    names.map((name) => [...parts.slice(0, depth), name].join("/")),
  );
}

/**
 * The patterns, plus the lockfiles of each manifest among them, since a change to a manifest
 * rewrites its lockfile.
 */
export function withLockfiles(patterns: readonly string[]): string[] {
  const lockfiles = patterns.flatMap(alternativesOf).flatMap(lockfilesOf);
  return [...new Set([...patterns, ...lockfiles])];
}
