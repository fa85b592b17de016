// Each coverage tool names a file in its own way: from where it ran, by package or by module.
import { existsSync, readFileSync, realpathSync } from "node:fs";
import { dirname, join, posix, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { forwardSlashes, relativePosix } from "../../text/slashes.ts";

/** The folder and those above it, as far as the root. */
function foldersUpTo(root: string, folder: string): string[] {
  const isLast = folder === root || dirname(folder) === folder;
  return isLast ? [folder] : [folder, ...foldersUpTo(root, dirname(folder))];
}

/** Each Go module's path and folder, inner modules first. */
function goModules(root: string, known: readonly string[]): [string, string][] {
  return known
    .filter((file) => posix.basename(file) === "go.mod" && existsSync(join(root, file)))
    .map((file): [string, string] => [
      /^module\s+"?([^\s"]+)/m.exec(readFileSync(join(root, file), "utf8"))?.[1] ?? "",
      posix.dirname(file),
    ])
    .sort(([one], [other]) => other.length - one.length);
}

function sharedFolders(one: string, other: string): number {
  const theirs = other.split("/");
  return one.split("/").findIndex((part, at) => part !== theirs[at]);
}

/**
 * Returns a function that finds the file that a report means, from the project's root. `report` is
 * absolute, and `known` has the project's files.
 */
export function reportPathFinder(
  root: string,
  known: readonly string[],
  report: string,
  sources: readonly string[],
): (written: string) => string | undefined {
  const real = realpathSync.native(root);
  const near = foldersUpTo(root, dirname(report));
  const starts = [...sources.flatMap((source) => near.map((at) => resolve(at, source))), ...near];
  const modules = goModules(root, known);
  const reportFile = relativePosix(root, report);

  const byName = new Map<string, string[]>();
  for (const file of known) {
    const name = posix.basename(file);
    byName.set(name, [...(byName.get(name) ?? []), file]);
  }

  return (written) => {
    const path = forwardSlashes(written.startsWith("file:") ? fileURLToPath(written) : written);
    const [name, folder] = modules.find(([module]) => path.startsWith(`${module}/`)) ?? [];
    if (name && folder && path.endsWith(".go")) return posix.join(folder, path.slice(name.length));

    const onDisk = starts.map((start) => resolve(start, path)).find(existsSync);
    const inside = onDisk && relativePosix(real, realpathSync.native(onDisk));
    if (inside && !inside.startsWith("../")) return inside;

    // JaCoCo leaves out `src/main/java`, and a report from a container has another root.
    const endings = [...sources.map((source) => posix.join(forwardSlashes(source), path)), path];
    const namesakes = byName.get(posix.basename(path)) ?? [];
    const [within] = namesakes
      .filter((file) => !onDisk && endings.some((ending) => ending.endsWith(`/${file}`)))
      .sort((one, other) => other.length - one.length);
    const [longer] = namesakes
      .filter((file) => file.endsWith(`/${posix.normalize(path)}`))
      .sort((one, other) => sharedFolders(other, reportFile) - sharedFolders(one, reportFile));
    return within ?? longer;
  };
}
