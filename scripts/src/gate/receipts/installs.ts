// What a check takes from outside git: installed packages, and those that are only linked.
import { existsSync, realpathSync } from "node:fs";
import { join, resolve } from "node:path";
import { pythonEnvironments } from "../command/python-environment.ts";
import { projectFiles } from "../detect/project-files.ts";
import { liesIn } from "../lies-in.ts";
import { direntsIn, stamp } from "./stamps.ts";

/** Files that an install touches. Bun has none, so each package is stamped as well. */
const INSTALL_FILES = [
  "node_modules/.package-lock.json",
  "node_modules/.modules.yaml",
  "node_modules/.yarn-state.yml",
  "node_modules/.yarn-integrity",
  "node_modules/.bin",
  "node_modules/.bun",
  "node_modules/.prisma/client/index.js",
  ".pnp.cjs",
  ".dart_tool/package_config.json",
];
const MANIFESTS = [
  ...["package.json", "Cargo.toml", "go.mod", "go.work", "pyproject.toml", "requirements.txt"],
  ...[
    "requirements-dev.txt",
    "Pipfile",
    "Gemfile",
    "pubspec.yaml",
    "CMakeLists.txt",
    "tsconfig.json",
  ],
];
/** `"file:../lib"`, `path = "../lib"`, `=> ../lib`, `-e ../lib`, and the same with a full path. */
const LOCAL_PATH =
  /(?:(?:file|link|portal):(?:\/\/)?|\bpath *[=:] *["']?|=> *|-e +)([./][^\s"',)]*)|(?<![\w./])(\.\.\/[\w.-][^\s"',)*]*)/g;

export interface Installs {
  stamps: string[];
  /** Folders outside the repository whose files are used where they lie. */
  linked: string[];
}

function sitePackages(venv: string): string[] {
  const versions = direntsIn(join(venv, "lib")).map(({ name }) => join("lib", name));
  return ["Lib", ...versions].map((folder) => join(venv, folder, "site-packages"));
}

/** The folders that `pip install -e` has pointed an environment to. */
function editableInstalls(site: string): string[] {
  const files = projectFiles(site);
  const pointers = files.names.filter((name) =>
    /\.(pth|egg-link)$|^__editable__.*\.py$/.test(name),
  );
  return files.text(...pointers).match(/(?<=^|: ')(\/|[A-Z]:\\)[^'\r\n]+/gm) ?? [];
}

function nodePackages(modules: string): { path: string; isLink: boolean }[] {
  return direntsIn(modules).flatMap((entry) => {
    const path = join(modules, entry.name);
    if (entry.name.startsWith("@")) return nodePackages(path);
    return entry.name.startsWith(".") ? [] : { path, isLink: entry.isSymbolicLink() };
  });
}

/** The real places of those paths that lie outside the repository, and in no package store. */
export function outsideOf(repo: string, paths: readonly string[]): string[] {
  return paths
    .filter(existsSync)
    .map((path) => realpathSync.native(path))
    .filter((path) => !liesIn(path, repo) && !liesIn(repo, path))
    .filter((path) => !/[\\/](node_modules|site-packages)([\\/]|$)/.test(path));
}

export function installsIn(repo: string, folder: string): Installs {
  const packages = nodePackages(join(folder, "node_modules"));
  const active = process.env.VIRTUAL_ENV ?? process.env.CONDA_PREFIX;
  const sites = [...pythonEnvironments(folder), ...(active ? [active] : [])]
    .flatMap(sitePackages)
    .filter(existsSync);

  const files = projectFiles(folder);
  const manifests = files.text(...MANIFESTS.filter((name) => files.names.includes(name)));
  // A path to any other file is more likely where a script writes than what it reads.
  const mayBeRead = (path: string): boolean =>
    /\.([cm]?[jt]s|json|sh|py|cmake|tgz|whl)$/.test(path) || direntsIn(path).length > 0;
  const named = [...manifests.matchAll(LOCAL_PATH)]
    .map(([, spec, bare]) => resolve(folder, spec ?? bare ?? "."))
    .filter(mayBeRead);
  const links = packages.filter(({ isLink }) => isLink).map(({ path }) => path);
  // A workspace's own packages are known by their content, which git has.
  const isOwn = (path: string): boolean =>
    existsSync(path) && !/[\\/]node_modules[\\/]/.test(realpathSync.native(path));
  const installed = packages.filter(({ path, isLink }) => !isLink || !isOwn(path));

  return {
    stamps: [
      ...[...INSTALL_FILES.map((name) => join(folder, name)), ...sites].map(stamp),
      ...installed.map(({ path }) => stamp(join(path, "package.json"))),
      ...links,
    ],
    linked: outsideOf(repo, [...named, ...links, ...sites.flatMap(editableInstalls)]),
  };
}
