// What a copy gets of the files that git ignores.

import { constants, cpSync, existsSync, lstatSync, readdirSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { ignoredPaths } from "../../git/entries.ts";
import { holdsDependencies, linkPath } from "../../git/link-dependencies.ts";
import { listIfPresent } from "../../store/files.ts";
import { isRecordPath } from "../../store/layout.ts";

const anyPart = (names: string): RegExp => new RegExp(`(?:^|/)(?:${names})(?:/|$)`);

/** What tools leave behind, and make again when it is missing. */
const LEFTOVER = anyPart(
  [
    String.raw`__pycache__|\.[\w-]*cache|\.tox|\.nox|\.hypothesis|\.benchmarks|\.gradle|\.turbo|\.nx`,
    String.raw`\.?coverage(?:\.[^/]+)?|htmlcov|\.nyc_output|test-results|playwright-report|TestResults`,
    String.raw`\.idea|\.vscode|\.vs|\.claude|\.DS_Store|\.rspec_status|junit[^/]*\.xml`,
    String.raw`[^/]+\.(?:py[co]|log|pid|sock|swp|tsbuildinfo|orig|prof)`,
  ].join("|"),
);

const BUILD_OUTPUT = anyPart(
  [
    "dist|_?build|cmake-build-[^/]+|out|target|obj|bin/(?:Debug|Release)|_site",
    String.raw`\.(?:next|nuxt|output|svelte-kit|astro|build)|[^/]+\.(?:o|obj|a|class|exe)`,
  ].join("|"),
);

const SOURCE_FOLDER =
  /(?:^|\/)(?:src|lib|app|pkg|internal|cmd)\/(?:.*\/)?(?:build|dist|out|target)(?:\/|$)/;
const BUILD_FILE =
  /^(?:package\.json|Cargo\.toml|pom\.xml|build\.gradle|pyproject\.toml|setup\.py|CMakeLists\.txt|Makefile)/;

/** `src/build/` is source that a rule swallows, but `app/build/` beside a build file is output. */
const isAmongSource = (root: string, path: string): boolean =>
  SOURCE_FOLDER.test(path) &&
  !listIfPresent(join(root, dirname(path))).some((name) => BUILD_FILE.test(name));

export type IgnoredRole = "dependencies" | "leftover" | "build-output" | "other";

/** `other` is what a project may need and cannot make: `.env`, local settings, generated code. */
export function roleOfIgnored(root: string, path: string): IgnoredRole {
  if (isRecordPath(`${path}/`) || path === ".orchestrator" || LEFTOVER.test(path))
    return "leftover";
  if (holdsDependencies(root, path)) return "dependencies";
  return BUILD_OUTPUT.test(path) && !isAmongSource(root, path) ? "build-output" : "other";
}

/** The ignored files and folders that are present, none inside another, with no final slash. */
export async function outermostIgnored(root: string): Promise<string[]> {
  const paths: string[] = [];
  let folder: string | undefined;
  for (const path of (await ignoredPaths(root)).sort()) {
    if (folder !== undefined && path.startsWith(folder)) continue;
    // Git also lists a folder that merely holds nothing but ignored ones.
    if (path.endsWith("/")) folder = path;
    paths.push(path.replace(/\/$/, ""));
  }
  return paths;
}

const MOST_BYTES_COPIED = 200 * 1024 * 1024;
/** What a file counts for at least, so that very many small ones are too much as well. */
const BYTES_PER_FILE = 20 * 1024;

function isSmall(path: string): boolean {
  let bytes = 0;
  const queue = [path];
  for (const next of queue) {
    const stat = lstatSync(next, { throwIfNoEntry: false });
    bytes += Math.max(stat?.size ?? 0, BYTES_PER_FILE);
    if (bytes > MOST_BYTES_COPIED) return false;
    if (stat?.isDirectory()) for (const name of readdirSync(next)) queue.push(join(next, name));
  }
  return true;
}

export interface IgnoredChoice {
  /** Ignored paths that the copy must not get. */
  without: readonly string[];
  /** Build output was made from the working tree's source, so it comes only where it is needed. */
  withBuildOutput: boolean;
}

/**
 * Gives a copy the ignored files that are not dependencies. They are copied, so that a command
 * cannot change the originals. Only data that is too large for that is linked.
 */
export async function supplyIgnored(
  root: string,
  copy: string,
  choice: IgnoredChoice,
): Promise<void> {
  const left = new Set(choice.without);

  const isWanted = (from: string): boolean => {
    const path = relative(root, from).split(sep).join("/");
    const stat = lstatSync(from, { throwIfNoEntry: false });
    const isPlain = stat?.isFile() || stat?.isDirectory() || stat?.isSymbolicLink();
    return Boolean(isPlain) && !left.has(path) && !LEFTOVER.test(path);
  };

  for (const path of await outermostIgnored(root)) {
    const role = roleOfIgnored(root, path);
    if (role !== "other" && !(role === "build-output" && choice.withBuildOutput)) continue;

    const [from, to] = [join(root, path), join(copy, path)];
    if (!isWanted(from) || !existsSync(dirname(to))) continue;

    try {
      if (isSmall(from)) {
        cpSync(from, to, {
          recursive: true,
          force: false,
          // Older than the copy's source, so that a build tool makes its output again.
          preserveTimestamps: true,
          verbatimSymlinks: true,
          mode: constants.COPYFILE_FICLONE,
          filter: isWanted,
        });
      } else if (role === "other") linkPath(from, to);
    } catch {
      // Such as a database's folder that only its server may read. If a command needs it, the
      // control run shows that the copy is at fault.
    }
  }
}
