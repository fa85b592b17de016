import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse as parseJsonc } from "jsonc-parser";
import { parse as parseYaml } from "yaml";
import { isObject, type JsonObject, listOf, objectAt } from "../../store/json-values.ts";
import { foldersUp, type Project, perProject } from "./open-project.ts";

type Entries = [key: string, fields: unknown][];

/** Each lockfile's packages. Yarn 1 is not here, since it records neither peers nor programs. */
const READERS: Record<string, (text: string) => Entries> = {
  "package-lock.json": (text) => Object.entries(objectAt(JSON.parse(text), "packages")),
  "npm-shrinkwrap.json": (text) => Object.entries(objectAt(JSON.parse(text), "packages")),
  "pnpm-lock.yaml": (text) => Object.entries(objectAt(parseYaml(text), "packages")),
  "yarn.lock": (text) =>
    text.includes("__metadata:") ? Object.entries(objectAt(parseYaml(text))) : [],
  "bun.lock": (text) =>
    Object.entries(objectAt(parseJsonc(text), "packages")).map(([key, row]) => [
      key,
      listOf(row).find(isObject),
    ]),
};

/** `node_modules/@a/b`, `/@a/b@1.0.0` and `@a/b@npm:^1` as `@a/b`. */
const nameOf = (key: string): string =>
  /^\/?((?:@[^/]+\/)?[^@/]+)/.exec(key.replace(/^.*node_modules\//, ""))?.[1] ?? key;

function readLockfile(file: string, read: (text: string) => Entries): Entries {
  try {
    return read(readFileSync(file, "utf8")).map(([key, fields]) => [nameOf(key), fields]);
  } catch {
    return [];
  }
}

const lockfilesRead = perProject(() => new Map<string, Map<string, unknown>>());

/** What the lockfiles around a folder say of a package, for a project that is not installed. */
export function lockedPackages(
  project: Project,
  folder: string,
): (name: string) => JsonObject | undefined {
  const known = lockfilesRead(project);
  const packagesIn = (parent: string): Map<string, unknown> => {
    const read = (): Entries =>
      Object.entries(READERS).flatMap(([name, reader]) =>
        readLockfile(join(project.root, parent, name), reader),
      );
    const packages = known.get(parent) ?? new Map(read());
    known.set(parent, packages);
    return packages;
  };

  return (name) =>
    foldersUp(folder)
      .map((parent) => packagesIn(parent).get(name))
      .find(isObject);
}
